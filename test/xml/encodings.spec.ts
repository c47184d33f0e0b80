import { gzipSync } from 'node:zlib';
import { arrayOf, BindProperty, FromBody, Int } from 'nestjs-mvc-kit';
import { describe, expect, it } from 'vitest';
import { PLATFORMS, useApp } from '../support/app.js';
import { echo } from '../support/echo.js';

class Letter {
  @BindProperty({ type: Int }) id!: number;
  @BindProperty() text!: string;
  @BindProperty({ type: arrayOf(String) }) tags!: string[];
}

const [BOM, TEXT] = ['\ufeff', 'Zoë\nMüller'];
const clean = (text = TEXT) =>
  `<letter id="7">\n <text>${text}</text>\n <tags><tag>a</tag></tags>\n</letter>\n`;
const declared = (label: string, text?: string) =>
  `<?xml version="1.0" encoding="${label}"?>\n${clean(text)}`;
const latin1 = (text: string) => Buffer.from(text, 'latin1');
const little = (text: string) => Buffer.from(text, 'utf16le');
const big = (text: string) => little(text).swap16();

describe.each(PLATFORMS)('XML encodings on %s', (platform) => {
  const app = useApp(platform, { controllers: [echo('letter', FromBody({ type: Letter }))] });
  const post = (body: string | Buffer, charset?: string) =>
    app.send('/letter', { body, type: `application/xml${charset ? `; charset=${charset}` : ''}` });

  it.each<[string, string | Buffer, string?, string?]>([
    ['UTF-8 by default', clean()],
    ['UTF-8 with a BOM', BOM + declared('utf-8')],
    ['UTF-16LE with a BOM', little(BOM + declared('UTF-16'))],
    ['UTF-16BE with a BOM', big(BOM + declared('UTF-16'))],
    ['UTF-16LE by its charset', little(clean()), 'utf-16le'],
    ['UTF-16BE under a charset with no order', big(clean()), 'UTF-16'],
    ['UTF-16BE by its declaration', big(declared('UTF-16BE'))],
    ['UTF-16LE by its declaration', little(declared('utf-16'))],
    ['ISO-8859-1 by its declaration', latin1(declared('ISO-8859-1'))],
    ['ISO-8859-1 by its charset', latin1(clean()), '"ISO-8859-1"'],
    ['windows-1252', latin1(declared('windows-1252', '\x80 \x93\xe9\x94')), undefined, '€ “é”'],
    ['Shift_JIS', latin1(declared('Shift_JIS', '\x93\xfa\x96\x7b\x95\x5c')), undefined, '日本表'],
    ['a BOM over the charset', little(BOM + declared('utf-8')), 'iso-8859-1'],
    ['a BOM over an unknown charset', BOM + clean(), 'klingon'],
    ['a BOM over the declaration', BOM + declared('windows-1252')],
    ['the charset over the declaration', latin1(declared('utf-8')), 'iso-8859-1'],
    ["StringWriter's label", declared('utf-16')],
    ["StringWriter's label in the charset too", declared('utf-16'), 'utf-16'],
    ['whitespace before the declaration', latin1(`\r\n\t ${declared('latin1')}`)],
    ['a BOM and then whitespace', `${BOM}\n${declared('utf-8')}`],
    ['single quotes and spaces', latin1(`<?xml version = '1.0'\n encoding = 'latin1' ?>${clean()}`)],
    ['CRLF', declared('utf-8').replaceAll('\n', '\r\n')],
    ['CR', declared('utf-8').replaceAll('\n', '\r')],
    ['upper-case names', clean().replace(/<\/?\w+| id/g, (name) => name.toUpperCase())],
  ])('binds %s as the clean file', async (_, body, charset, text = TEXT) => {
    expect((await post(body, charset)).body).toEqual({ value: { id: 7, text, tags: ['a'] } });
  });

  it('binds a compressed body', async () => {
    const call = { body: gzipSync(clean()), type: 'text/xml', headers: { 'content-encoding': 'gzip' } };
    expect((await app.send('/letter', call)).body.value.text).toBe(TEXT);
  });

  it.each<[string | Buffer, string]>([
    [latin1(clean()), 'line 2, column 10: the bytes are not valid utf-8'],
    [
      Buffer.concat([Buffer.from(`<a>\n${'\ufffd'.repeat(5000)}`), latin1('\xff</a>')]),
      'line 2, column 5001: the bytes',
    ],
    [latin1(declared('Shift_JIS', '\x93')), 'line 3, column 8: the bytes are not valid Shift_JIS'],
    [little(`${BOM}<a/>`).subarray(0, -1), 'line 1, column 4: the bytes are not valid utf-16le'],
    [declared('US-ASCII'), 'line 3, column 10: the bytes are not valid US-ASCII'],
    [declared('klingon'), 'line 1, column 31: the encoding "klingon" is not supported'],
    [Buffer.from('fffe00003c000000', 'hex'), 'UTF-32 is not supported'],
  ])('says where and why bytes do not decode (%#)', async (body, message) => {
    const reply = await post(body);
    expect([reply.status, reply.body.errors]).toEqual([400, { '': [expect.stringContaining(message)] }]);
  });

  it('answers 415 to an unknown charset', async () => {
    expect((await post(clean(), 'klingon')).status).toBe(415);
  });
});
