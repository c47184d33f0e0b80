import { Readable } from 'node:stream';
import type { MvcRequest } from '../../core/mvc-request.js';
import { rawRequestOf } from '../platform-driver.js';

/** Lets Multer, which pipes the request, have a body that has been read already. */
export function replayBody(request: MvcRequest, bytes: Buffer): void {
  rawRequestOf(request).pipe = (destination, options) => Readable.from([bytes]).pipe(destination, options);
}
