import { Readable } from 'node:stream';
import { Controller, Get, Header, Res, StreamableFile } from '@nestjs/common';
import { OutputCache } from 'nestjs-mvc-kit';
import { describe, expect, it } from 'vitest';
import { PLATFORMS, useApp } from '../support/app.js';

const MODIFIED = 'Sun, 06 Nov 1994 08:49:37 GMT';
const EARLIER = 'Sun, 06 Nov 1994 08:49:36 GMT';

@Controller()
@OutputCache({ location: 'any' })
class Documents {
  @Get('whole') @Header('ETag', '"a,b"') @Header('Last-Modified', MODIFIED) whole() {
    return 'text';
  }
  @Get('stream') @Header('ETag', '"a,b"') @Header('Last-Modified', MODIFIED) stream() {
    return new StreamableFile(Readable.from(['te', 'xt']));
  }
  @Get('endless') @Header('ETag', '"a"') @OutputCache({ location: 'none' }) endless() {
    return new StreamableFile(
      new Readable({
        read() {
          this.push('more');
        },
      }),
    );
  }
  @Get('endless/stored') @Header('ETag', '"a"') endlessStored() {
    return this.endless();
  }
  @Get('untagged') untagged() {
    return 'text';
  }
  @Get('file') file(@Res() response: any) {
    response.sendFile(import.meta.filename, { dotfiles: 'allow' });
  }
}

const CASES: [Record<string, string>, number][] = [
  [{ 'if-none-match': '"a,b"' }, 304],
  [{ 'if-none-match': '"x", W/"a,b"' }, 304],
  [{ 'if-none-match': '*' }, 304],
  [{ 'if-none-match': '"a", "b,*,c"' }, 200],
  [{ 'if-none-match': '"x"', 'if-modified-since': MODIFIED }, 200],
  [{ 'if-modified-since': MODIFIED }, 304],
  [{ 'if-modified-since': 'Sunday, 06-Nov-94 08:49:37 GMT' }, 304],
  [{ 'if-modified-since': 'Sun Nov  6 08:49:37 1994' }, 304],
  [{ 'if-modified-since': 'Sun Nov  6 08:49:36 1994' }, 200],
  [{ 'if-modified-since': EARLIER }, 200],
  [{ 'if-modified-since': '2030' }, 200],
  [{ 'if-modified-since': 'Sat, 31 Feb 2030 00:00:00 GMT' }, 200],
  [{ 'if-match': '"x", "a,b"' }, 200],
  [{ 'if-match': '*' }, 200],
  [{ 'if-match': '"x"' }, 412],
  [{ 'if-match': 'W/"a,b"' }, 412],
  [{ 'if-match': '"x"', 'if-none-match': '"a,b"' }, 412],
  [{ 'if-match': '"a,b"', 'if-none-match': '"a,b"' }, 304],
  [{ 'if-match': '"a,b"', 'if-unmodified-since': EARLIER }, 200],
  [{ 'if-unmodified-since': MODIFIED }, 200],
  [{ 'if-unmodified-since': EARLIER }, 412],
  [{ 'if-unmodified-since': '1990' }, 200],
];

describe.each(PLATFORMS)('preconditions on %s', (platform) => {
  const app = useApp(platform, { controllers: [Documents], mvc: { cache: { maxBodyBytes: 50_000 } } });
  let count = 0;

  it.each(CASES)('%j gives %i on a miss and a hit, whole or streamed', async (headers, status) => {
    for (const kind of ['whole', 'stream']) {
      const path = `/${kind}?n=${++count}`;
      const expected = { status, text: status === 200 ? 'text' : '' };
      expect(await app.send(path, { headers })).toMatchObject({
        ...expected,
        headers: { 'x-cache': 'MISS' },
      });
      expect(await app.send(path, { headers })).toMatchObject({ ...expected, headers: { 'x-cache': 'HIT' } });
      expect((await app.send(path, { headers, method: 'HEAD' })).status).toBe(status);
      expect(await app.send(path)).toMatchObject({ status: 200, text: 'text' });
    }
  });

  it('lets no client keep a 412, and ignores a date where there is none to compare', async () => {
    const failed = await app.send('/untagged', { headers: { 'if-match': '"x"' } });
    expect([failed.status, failed.headers['cache-control']]).toEqual([412, 'no-store']);
    expect((await app.send('/untagged', { headers: { 'if-unmodified-since': EARLIER } })).status).toBe(200);
  });

  it.each(['/endless', '/endless/stored'])(
    'stops reading %s once it is neither sent nor stored',
    async (path) => {
      expect((await app.send(path, { headers: { 'if-none-match': '"a"' } })).status).toBe(304);
    },
  );

  it.runIf(platform === 'express')("answers a file's If-Match on a hit as sendFile does", async () => {
    const range = 'bytes=5-';
    const { etag } = (await app.send('/file', { headers: { range } })).headers;
    for (const [tag, status] of [
      [etag!, 206],
      ['"old"', 412],
    ] as const) {
      const headers = { range, 'if-match': tag };
      expect(await app.send('/file', { headers })).toMatchObject({ status, headers: { 'x-cache': 'HIT' } });
      expect((await app.send(`/file?n=${++count}`, { headers })).status).toBe(status);
    }
  });
});
