import { finished, type Readable, type Transform } from 'node:stream';
import { createBrotliDecompress, createGunzip, createInflate } from 'node:zlib';
import { PayloadTooLargeException, UnsupportedMediaTypeException } from '@nestjs/common';
import { invalidField, quote } from '../../core/invalid-input.js';
import { ByteCollector } from './byte-collector.js';

const DECOMPRESSORS = new Map<string, () => Transform>([
  ['gzip', createGunzip],
  ['x-gzip', createGunzip],
  ['deflate', createInflate],
  ['br', createBrotliDecompress],
]);

export function tooLarge(maxBytes: number): Error {
  return new PayloadTooLargeException(`The body is larger than ${maxBytes} bytes`);
}

export function notDecompressible(contentEncoding: string | undefined): Error {
  return invalidField('', `The body is not valid ${contentEncoding} data`);
}

/** Node undoes `chunked` and hands on any other coding as it is, where it would be read as garbage. */
export function checkTransferEncoding(header: string | undefined): void {
  if (header && !/^(?:identity|chunked|[\s,])*$/i.test(header))
    throw new UnsupportedMediaTypeException(`The Transfer-Encoding ${quote(header)} is not supported`);
}

/** The stream that undoes a `Content-Encoding`, or undefined if there is nothing to undo. */
export function decompressorFor(contentEncoding: string | undefined): Transform | undefined {
  const name = contentEncoding?.trim().toLowerCase();
  if (!name || name === 'identity') return undefined;
  const create = DECOMPRESSORS.get(name);
  if (!create)
    throw new UnsupportedMediaTypeException(`The Content-Encoding ${quote(name)} is not supported`);
  return create();
}

/** Reads a body to its end, giving up as soon as it passes `maxBytes`, compressed or not. */
export function readBody(
  source: Readable,
  contentEncoding: string | undefined,
  maxBytes: number,
): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const decompressor = decompressorFor(contentEncoding);
    const collector = new ByteCollector();
    let [size, sentSize] = [0, 0];

    const onData = (chunk: Buffer): void => {
      size += chunk.length;
      if (size > maxBytes) fail(tooLarge(maxBytes));
      else collector.add(chunk);
    };
    const onCompressedData = (chunk: Buffer): void => {
      sentSize += chunk.length;
      if (sentSize > maxBytes) fail(tooLarge(maxBytes));
    };
    const release = (): void => {
      source.off('data', onData).off('data', onCompressedData);
      if (decompressor) source.unpipe(decompressor);
      decompressor?.destroy();
      collector.clear();
      // The rest is discarded rather than cut off, so that a client that is still sending gets the answer.
      source.resume();
    };
    const fail = (error: Error): void => {
      release();
      reject(error);
    };
    let openStreams = decompressor ? 2 : 1;
    const onEnd = (): void => {
      if (--openStreams > 0) return;
      resolve(collector.bytes());
      release();
    };

    finished(source, { writable: false }, (error) =>
      error ? fail(invalidField('', 'The body ended before it was complete')) : onEnd(),
    );
    if (!decompressor) return void source.on('data', onData).resume();

    source.on('data', onCompressedData).pipe(decompressor);
    decompressor.on('data', onData);
    decompressor.on('error', () => fail(notDecompressible(contentEncoding)));
    decompressor.on('end', () => {
      source.unpipe(decompressor).resume();
      onEnd();
    });
  });
}

/** Waits until it is known whether a stream has any data, and takes none of it. */
export function whenDataOrEnd(source: Readable, use: (hasData: boolean) => void): void {
  const settle = (): void => {
    source.off('readable', settle);
    stopWatching();
    use(source.readableLength > 0);
  };
  const stopWatching = finished(source, { writable: false }, settle);
  source.on('readable', settle);
}
