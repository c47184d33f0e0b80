// Relies on `request.body` being an ordinary property, and on Multer reading a request by calling its `pipe`. Both
// are public behaviour of objects that exist only once a request has come, so start-up has nothing to check.
import { Readable } from 'node:stream';
import type { MvcRequest } from '../../core/mvc-request.js';
import { RequestSlot } from '../../core/request-slot.js';
import { rawRequestOf } from '../http/request-facts.js';
import { replaceMethod } from './replace-method.js';

const bodyMaker = new RequestSlot<() => object>('body-maker');

// Every request shares these accessors, because defining a new pair on each is slower.
const LAZY_BODY: PropertyDescriptor & ThisType<object> = {
  get(): unknown {
    return settleBody(this, bodyMaker.get(this)?.());
  },
  set(value: unknown): void {
    settleBody(this, value);
  },
  enumerable: true,
  configurable: true,
};

/** Fills `request.body` for `@Body()`, Passport and CSRF middleware, paying for it only if one of them looks. */
export function setBodyLazily(request: MvcRequest, make: () => object): void {
  bodyMaker.set(request, make);
  Object.defineProperty(request, 'body', LAZY_BODY);
}

/** Lets Multer have a body that has been read already. */
export function replayBody(request: MvcRequest, bytes: Buffer): void {
  replaceMethod(rawRequestOf(request), 'pipe', (...args) =>
    Readable.from([bytes]).pipe(...(args as Parameters<Readable['pipe']>)),
  );
}

function settleBody(request: object, value: unknown): unknown {
  Object.defineProperty(request, 'body', { value, writable: true, enumerable: true, configurable: true });
  return value;
}
