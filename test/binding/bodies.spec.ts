import { brotliCompressSync, deflateSync, gzipSync } from 'node:zlib';
import { Controller, Post } from '@nestjs/common';
import { Type } from 'class-transformer';
import { IsInt, ValidateNested } from 'class-validator';
import { arrayOf, BindProperty, FormFile, FromBody, FromForm, FromQuery } from 'nestjs-mvc-kit';
import { describe, expect, it } from 'vitest';
import { multipart, PLATFORMS, useApp } from '../support/app.js';
import { echo } from '../support/echo.js';

class Size {
  @IsInt() width: number;
}
class Page {
  @BindProperty() scan: FormFile;
}
class Upload {
  @BindProperty() title: string;
  @BindProperty() cover: FormFile;
  @BindProperty({ type: FormFile }) extras: FormFile[];
  @BindProperty({ type: Page }) pages: Page[];
  @ValidateNested() @Type(() => Size) size: Size;
}

const describeFile = (file?: FormFile) =>
  file && [file.name, file.fileName, file.contentType, file.size, file.buffer.toString('hex')].join();

@Controller()
class UploadController {
  @Post('upload')
  upload(@FromForm() { title, cover, extras, pages, size }: Upload) {
    return {
      title,
      size,
      cover: describeFile(cover),
      extras: extras?.map(describeFile),
      pages: pages?.map((page) => describeFile(page.scan)),
    };
  }
}

const file = (name: string, content: BlobPart, type = 'image/png') => new File([content], name, { type });
const latin1 = (text: string) => Buffer.from(text, 'latin1');
const rawMultipart = (...parts: string[]) => ({
  type: 'multipart/form-data; boundary="b"',
  body: latin1(
    `${parts.map((part) => `--b\r\nContent-Disposition: form-data; ${part}\r\n`).join('')}--b--\r\n`,
  ),
});
const FORM = 'application/x-www-form-urlencoded';

describe.each(PLATFORMS)('bodies on %s', (platform) => {
  const app = useApp(platform, {
    controllers: [
      UploadController,
      echo('v', FromBody('v', { type: String })),
      echo('q', FromQuery('v', { type: String })),
      echo('sizes', FromForm('sizes', { type: arrayOf(Size) })),
    ],
  });

  it.each([
    ['raw UTF-8', { form: 'v=€é' }],
    ['a UTF-8 mark, whatever the label', { form: '\ufeffv=€%C3%A9', type: `${FORM}; charset=windows-1252` }],
    ['escaped windows-1252', { form: 'v=%80%E9', type: `${FORM}; charset=windows-1252` }],
    ['raw bytes labelled Latin-1', { form: latin1('v=\x80\xe9'), type: `${FORM}; charset="ISO-8859-1"` }],
    ['a _charset_ field', { form: 'v=%80%E9&_charset_=windows-1252' }],
    ['UTF-16 with a mark', { form: Buffer.from('\ufeffv=€é', 'utf16le') }],
    [
      'a part with its own charset',
      rawMultipart('name=v\r\nContent-Type: text/plain; charset=windows-1252\r\n\r\n\x80\xe9'),
    ],
    ['a _charset_ part', rawMultipart('name="_charset_"\r\n\r\nwindows-1252', 'name="v"\r\n\r\n\x80\xe9')],
    ['chunks', { form: 'v=€é', headers: { 'transfer-encoding': 'chunked' } }],
  ])('decodes %s', async (_name, call) => {
    expect((await app.send('/v', call)).body).toEqual({ value: '€é' });
  });

  it('refuses undecodable bytes in a bound field only', async () => {
    const errors = { v: ['v is not valid utf-8 text'] };
    expect((await app.send('/v', { form: 'v=%80%E9' })).body.errors).toEqual(errors);
    expect((await app.send('/q?v=%E9')).body.errors).toEqual(errors);
    expect((await app.send('/v', rawMultipart('name=v\r\n\r\n\xe9'))).body.errors).toEqual(errors);
    expect((await app.send('/q?utm=%E9&v=100%+%zz')).body).toEqual({ value: '100% %zz' });
    expect((await app.send('/v', { form: 'v=1', type: `${FORM}; charset=klingon` })).status).toBe(415);
  });

  describe.each([
    ['gzip', gzipSync],
    ['deflate', deflateSync],
    ['br', brotliCompressSync],
  ])('with %s', (encoding, compress) => {
    const headers = { 'content-encoding': encoding };
    const bodies = [
      { type: FORM, body: 'v=packed' },
      { type: 'application/json', body: '{"v":"packed"}' },
      rawMultipart('name=v\r\n\r\npacked'),
    ];

    it.each(bodies)('reads $type, and refuses it cut short', async ({ type, body }) => {
      const packed = compress(body);
      expect((await app.send('/v', { type, headers, body: packed })).body).toEqual({ value: 'packed' });
      expect((await app.send('/v', { type, headers, body: packed.subarray(0, 9) })).status).toBe(400);
    });
  });

  it.each([FORM, 'application/json'])('answers 415 to an unknown Content-Encoding of %s', async (type) => {
    expect((await app.send('/v', { type, body: '{}', headers: { 'content-encoding': 'zip' } })).status).toBe(
      415,
    );
  });

  it('binds files at any depth, byte for byte', async () => {
    const form = multipart(
      ['Title', 'Atlas'],
      ['COVER', file('größe "1".png', new Uint8Array([0, 255, 13, 10]))],
      ['extras[]', file('a.json', '[]', 'application/json')],
      ['extras[]', file('empty.png', '')],
      ['pages[3][scan]', file('p.png', 'p')],
    );
    expect((await app.send('/upload', { multipart: form })).body).toEqual({
      title: 'Atlas',
      cover: 'COVER,größe "1".png,image/png,4,00ff0d0a',
      extras: ['extras[],a.json,application/json,2,5b5d', 'extras[],empty.png,image/png,0,'],
      pages: ['pages[3][scan],p.png,image/png,1,70'],
    });
  });

  it('skips an empty file input, and strips folders from a name', async () => {
    const reply = await app.send(
      '/upload',
      rawMultipart(
        'name="cover"; filename=""\r\n\r\n',
        'name="extras"; filename="C:\\docs\\..\\a.txt"\r\n\r\n--bb',
        "name=extras; filename=x; filename*=utf-8''..%2F%C3%A9.txt\r\n\r\n",
      ),
    );
    expect(reply.body).toEqual({
      extras: [
        'extras,a.txt,application/octet-stream,4,2d2d6262',
        'extras,é.txt,application/octet-stream,0,',
      ],
    });
  });

  it('refuses text for a file and a file for text', async () => {
    const reply = await app.send('/upload', {
      multipart: multipart(['cover', 'a.png'], ['title', file('t.txt', 't')]),
    });
    expect(Object.keys(reply.body.errors)).toEqual(['title', 'cover']);
  });

  it.each([
    [
      'a labelled part',
      (json: string) => rawMultipart(`name=size\r\nContent-Type: application/json\r\n\r\n${json}`),
    ],
    [
      'a Blob',
      (json: string) => ({ multipart: multipart(['size', new Blob([json], { type: 'application/json' })]) }),
    ],
    ['a plain field', (json: string) => ({ multipart: multipart(['size', json]) })],
  ])('binds and validates JSON in %s', async (_name, call) => {
    expect((await app.send('/upload', call('{"width":3,"admin":true}'))).body).toEqual({
      size: { width: 3 },
    });
    expect(Object.keys((await app.send('/upload', call('{"width":1.5}'))).body.errors)).toEqual([
      'size.width',
    ]);
    expect((await app.send('/upload', call('{"width":'))).body.errors.size[0]).toMatch(
      /^size is not valid JSON/,
    );
  });

  it('binds a list from one JSON field or from several', async () => {
    const value = [{ width: 1 }, { width: 2 }];
    expect((await app.send('/sizes', { form: `sizes=${JSON.stringify(value)}` })).body).toEqual({ value });
    expect((await app.send('/sizes', { form: 'sizes={"width":1}&sizes={"width":2}' })).body).toEqual({
      value,
    });
  });

  it.each([
    ['boundary', { type: 'multipart/form-data', body: 'x' }],
    [
      'closing boundary',
      { ...rawMultipart(), body: '--b\r\nContent-Disposition: form-data; name=v\r\n\r\ncut' },
    ],
    ['no name', rawMultipart('x=y\r\n\r\nv')],
    ['headers', rawMultipart(`name=v\r\nX: ${'x'.repeat(20_000)}\r\n\r\nv`)],
  ])('names the cause of a broken multipart body: %s', async (cause, call) => {
    expect((await app.send('/v', call)).body).toMatchObject({
      statusCode: 400,
      message: [expect.stringContaining(cause)],
    });
  });
});
