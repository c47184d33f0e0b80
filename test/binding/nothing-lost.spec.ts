import { gzipSync } from 'node:zlib';
import { Controller, Get, Post } from '@nestjs/common';
import { Transform, Type } from 'class-transformer';
import { IsOptional, ValidateNested } from 'class-validator';
import {
  applyModel,
  arrayOf,
  BindDictionary,
  BindList,
  BindModelState,
  BindProperty,
  FormFile,
  FromBody,
  FromCookie,
  FromForm,
  FromHeader,
  FromQuery,
  FromRequest,
  Int,
  mapOf,
  type ModelState,
} from 'nestjs-mvc-kit';
import { describe, expect, it } from 'vitest';
import { z } from 'zod';
import { type Call, multipart, PLATFORMS, useApp } from '../support/app.js';
import { echo } from '../support/echo.js';

class Line {
  @BindProperty({ type: Int }) id: number;
  @BindProperty() code: string;
}
class Cart {
  @BindProperty() note: string;
  @BindProperty() wrap: boolean;
  @BindProperty() total: number;
  @BindProperty({ type: String }) tags: string[];
  @BindProperty({ type: Int }) ids: number[];
  @BindProperty({ type: Line }) lines: Line[];
  @BindProperty() best: Line;
  @BindProperty({ type: () => Cart }) saved: Cart;
  @BindProperty({ type: mapOf(String, String) }) extras: Map<string, string>;
  @BindProperty({ type: mapOf(Int, String) }) seats: Map<number, string>;
  @BindProperty({ type: Object }) loose: unknown;
  @BindProperty({ type: Buffer }) bytes: Buffer;
  @BindProperty({ name: 'maß' }) measure: string;
  @BindProperty() @Transform(({ value }) => value) agreed: boolean;
  @BindProperty() page: number;
  @BindProperty({ name: 'page.size' }) pageSize: number;
}
class Level {
  @IsOptional() kind: string;
  @IsOptional()
  @Transform(({ obj }) => [obj.kind, 'get' in Object.getOwnPropertyDescriptor(obj, 'next')!, obj.next.kind])
  seen: unknown;
  @IsOptional() @ValidateNested() @Type(() => Level) next: Level;
}

@Controller()
class CartsController {
  @Post('apply')
  apply(@FromForm() cart: Cart, @BindModelState() state: ModelState) {
    const { removed } = applyModel({ lines: [{ id: 1 }, { id: 2 }] }, cart);
    return { removed, errors: Object.keys(state.errors) };
  }

  @Post('file')
  file(@FromForm('scan') scan: FormFile) {
    return { value: [scan.fileName, scan.buffer.toString('hex')] };
  }

  @Get('tokens')
  tokens(
    @FromHeader('Token') header: string,
    @FromQuery('token') lower: string,
    @FromQuery('TOKEN') upper: string,
  ) {
    return { value: { header, lower, upper } };
  }

  @Get('pages')
  pages(@FromQuery('page') page: number, @FromQuery('page.size') size: number) {
    return { value: [page, size] };
  }
}

const LINES = '<lines><line><id>1</id></line><line><id>2</id></line></lines>';
const disposition = (name: string, rest = '') => `Content-Disposition: form-data; name="${name}"${rest}`;
const parts = (lines: string[], encoding: BufferEncoding = 'latin1'): Call => ({
  type: 'multipart/form-data; boundary=b',
  body: Buffer.from(['--b', ...lines, '--b--'].join('\r\n'), encoding),
});
const upload = (name: string, content: string | Buffer, type: string): Call => ({
  multipart: multipart([name, new File([content], 'upload', { type })]),
});
const fields = (values: Record<string, string>): Call => ({ form: String(new URLSearchParams(values)) });

describe.each(PLATFORMS)('what was posted binds or is refused by name, on %s', (platform) => {
  const app = useApp(platform, {
    controllers: [
      CartsController,
      echo('cart', FromRequest({ type: Cart })),
      echo('named', FromForm('cart', { type: Cart })),
      echo('best', FromRequest('best', { type: Cart })),
      echo('lines', FromBody({ type: arrayOf(Line) })),
      echo('total', FromQuery('total', { type: Number })),
      echo('split', BindList('ids', { of: Int })),
      echo('stock', BindDictionary('qty', { key: Int, value: Int })),
      echo('theme', FromCookie('theme', { type: String })),
      echo('level', FromBody({ type: Level })),
      echo('some', FromBody({ type: mapOf(String, Line), include: ['code'] })),
      echo(
        'open',
        FromBody({ schema: z.looseObject({ a: z.string(), b: z.string().optional() }), include: ['a'] }),
      ),
    ],
  });
  const valueOf = async (path: string, call?: Call) => {
    const { body } = await app.send(path, call);
    return 'value' in body ? body.value : body;
  };

  it.each([
    ['wrap=false&wrap=true', { wrap: true }],
    ['wrap=0&wrap=1', { wrap: true }],
    ['wrap=&wrap=on', { wrap: true }],
    ['wrap=false&wrap=off', { wrap: false }],
    ['agreed=0&agreed=1', { agreed: true }],
    ['note=&note=chosen', { note: 'chosen' }],
    ['ids=&ids[0]=3', { ids: [3] }],
    ['ids[]=&ids[]=3', { ids: [3] }],
    ['tags=&tags[]=a', { tags: ['a'] }],
    ['tags[]=', { tags: [] }],
    ['lines=', { lines: [] }],
    ['lines=&lines[4].id=1', { lines: [{ id: 1 }] }],
    ['lines[0]id=1', { lines: [{ id: 1 }] }],
    ['lines[0].id=1&lines[0].colour=red&shop=north', { lines: [{ id: 1 }] }],
    ['lines.index=a&lines[a].id=1&lines[left].id=2', { lines: [{ id: 1 }] }],
    ['ids.index=a&ids.index=A&ids[A]=2&ids[a]=1', { ids: [1, 2] }],
    ['loose=1&loose[a]=2', { loose: ['1', { a: '2' }] }],
    ['page=2&page.size=50', { page: 2, pageSize: 50 }],
    ['best{}={"id":1}', { best: { id: 1 } }],
    ['lines={"id":1}&lines=<line><id>2</id></line>', { lines: [{ id: 1 }, { id: 2 }] }],
    [`lines=${LINES}`, { lines: [{ id: 1 }, { id: 2 }] }],
  ])('binds %s', async (form, expected) => {
    expect(await valueOf('/cart', { form })).toEqual(expected);
    expect(await valueOf(`/cart?${encodeURI(form)}`)).toEqual(expected);
  });

  it.each([
    ['lines[0].id=1&lines[b7].id=2', 'lines', '"lines[b7].id"'],
    ['lines[][id]=1&lines[][id]=2', 'lines', '"lines[][id]"'],
    ['lines[0=1', 'lines', '"lines[0"'],
    ['ids[gte]=3', 'ids', '"ids[gte]"'],
    ['tags[0]=a&tags[]=b', 'tags', 'both as "tags[]" and as "tags[0]"'],
    ['ids[0][x]=1', 'ids[0]', '"ids[0][x]"'],
    ['total[gte]=3', 'total', '"total[gte]"'],
    ['total=1&total[gte]=3', 'total', '"total[gte]"'],
    ['agreed=true&agreed.x=3', 'agreed', '"agreed.x"'],
    ['best.code[0]=a', 'best.code', '"best.code[0]"'],
    ['best[0].code=a', 'best', 'a list was sent'],
    ['saved.best[0].code=a', 'saved.best', 'a list was sent'],
    ['note[]=a&note[]=b', 'note', 'several'],
    ['wrap=0&wrap=yes', 'wrap', '"yes"'],
    ['page=2&page.step=5', 'page', '"page.step"'],
    ['extras.ida@example.org=1', 'extras[ida@example]', '"extras.ida@example.org"'],
    ['extras=a&extras[b]=c', 'extras', 'both as'],
    ['extras[0].key=a&extras[0].value=1&extras[b]=2', 'extras', '"extras[b]"'],
    ['seats[1]=a&seats[01]=b', 'seats[01]', 'repeats the key'],
    ['best={"id":1}&best.code=a', 'best', '"best.code"'],
    ['best={"id":1}&best={"id":2}', 'best', 'several'],
    ['best=<line>', 'best', 'XML'],
  ])('refuses %s', async (form, key, cause) => {
    expect((await valueOf('/cart', { form })).errors).toEqual({ [key]: [expect.stringContaining(cause)] });
  });

  it.each([
    ['/total?total[gte]=3', 'total'],
    ['/split?ids=1,2&ids[x]=3', 'ids'],
    ['/split?ids[0]=1&ids[0][x]=3', 'ids[0]'],
    ['/stock?qty_1=2&qty[3][x]=4', 'qty[3]'],
  ])('refuses %s, an argument of its own', async (path, key) => {
    expect(Object.keys((await valueOf(path)).errors)).toEqual([key]);
  });

  it("leaves alone the keys of other arguments, of worse sources and of other people's cookies", async () => {
    expect(await valueOf('/pages?page=2&page.size=50')).toEqual([2, 50]);
    expect(await valueOf('/cart?total[gte]=3', { form: 'total=1' })).toEqual({ total: 1 });
    expect(await valueOf('/theme', { headers: { cookie: 'theme=dark; theme.v2=light' } })).toBe('dark');
  });

  it('tells apart arguments that differ in case, only within one source', async () => {
    expect(await valueOf('/tokens?TOKEN=q', { headers: { token: 'h' } })).toEqual({
      header: 'h',
      upper: 'q',
    });
  });

  it('reads the rows of a list that has no name', async () => {
    expect(await valueOf('/lines', { form: '0[id]=1&1[id]=2&token=x' })).toEqual([{ id: 1 }, { id: 2 }]);
    expect((await valueOf('/lines', { form: '[0].id=1&[b].id=2' })).message).toEqual([
      expect.stringContaining('"[b].id"'),
    ]);
  });

  it('gives applyModel no part of a list that lost a row', async () => {
    expect(await valueOf('/apply', { form: 'lines[0][id]=1&lines[b7][id]=2' })).toEqual({
      removed: [],
      errors: ['lines'],
    });
  });

  it('tells an argument from a property of the same name', async () => {
    expect(await valueOf('/best?best.code=a&total=2')).toEqual({ total: 2, best: { code: 'a' } });
    expect(await valueOf('/best?best.total=2&best.best.code=a')).toEqual({ total: 2, best: { code: 'a' } });
  });

  it.each([
    ['XML in a field', fields({ cart: '<cart><note>Zoë</note></cart>' })],
    ['an XML file', upload('cart', '<cart><note>Zoë</note></cart>', 'text/xml')],
    ['an untyped XML file in UTF-16', upload('cart', Buffer.from('\ufeff<c note="Zoë"/>', 'utf16le'), '')],
    ['an untyped JSON file', upload('cart', '\r\n{"note":"Zoë"}', 'application/octet-stream')],
    [
      'a JSON file that names its charset',
      upload('cart', Buffer.from('{"note":"Zoë"}', 'latin1'), 'application/json; charset=latin1'),
    ],
    [
      'an XML part that declares its charset',
      parts([disposition('cart'), '', '<?xml version="1.0" encoding="latin1"?><c note="Zoë"/>']),
    ],
    ['keys beside a button of its name', fields({ cart: 'Save', note: 'Zoë' })],
  ])('binds a named model from %s', async (_name, call) => {
    expect(await valueOf('/named', call)).toEqual({ note: 'Zoë' });
  });

  it.each([
    [
      'a JSON file that is not UTF-8',
      upload('cart', Buffer.from('{"note":"Zoë"}', 'latin1'), 'application/json'),
      'not valid utf-8',
    ],
    ['a file of another kind', upload('cart', 'note;total', 'text/csv'), 'a file was sent'],
    ['other text', fields({ cart: 'note=a' }), 'must be an object'],
  ])('refuses for a named model %s', async (_name, call, cause) => {
    expect((await valueOf('/named', call)).errors).toEqual({ cart: [expect.stringContaining(cause)] });
  });

  it.each([
    ['{"note":"a=b"}', 'JSON'],
    [encodeURIComponent('{ "note": 1 }'), 'JSON'],
    ['[{"id":1}]', 'JSON'],
    ['[1,2]', 'JSON'],
    ['<?xml version="1.0"?><cart/>', 'XML'],
  ])('refuses %s when it is labelled as a form', async (form, format) => {
    expect(await valueOf('/cart', { form })).toMatchObject({
      statusCode: 415,
      message: expect.stringContaining(`is ${format}`),
    });
  });

  it('refuses JSON that is not UTF-8, and keeps a replacement character that was sent', async () => {
    const [type, latin, sent] = [
      'application/json',
      Buffer.from('{"note":"Zoë"}', 'latin1'),
      Buffer.from('{"note":"\ufffd"}'),
    ];
    const ways = (body: Buffer): Call[] => [
      { type, body },
      { type, body, headers: { 'transfer-encoding': 'chunked' } },
      { type, body: gzipSync(body), headers: { 'content-encoding': 'gzip' } },
    ];
    for (const call of ways(latin))
      expect((await valueOf('/cart', call)).message).toEqual([expect.stringMatching(/not valid utf-8.*Zo/)]);
    for (const call of ways(sent)) expect(await valueOf('/cart', call)).toEqual({ note: '\ufffd' });
  });

  it('refuses a transfer coding that Node does not undo', async () => {
    const call = { form: gzipSync('note=a'), headers: { 'transfer-encoding': 'gzip, chunked' } };
    expect((await app.send('/cart', call)).status).toBe(415);
  });

  it.each([
    [
      'quoted-printable',
      [disposition('note'), 'Content-Transfer-Encoding: Quoted-Printable', '', 'Z=\r\no=C3=AB'],
      { note: 'Zoë' },
    ],
    [
      'base64',
      [disposition('note'), 'Content-Transfer-Encoding: base64', '', 'Wm/D\r\nqw=='],
      { note: 'Zoë' },
    ],
    [
      'a late _charset_',
      [disposition('note'), '', 'Zoë', '--b', disposition('_charset_'), '', 'latin1'],
      { note: 'Zoë' },
    ],
    [
      'a part of headers alone',
      [disposition('note'), '', '--b', disposition('total'), '', '1'],
      { note: null, total: 1 },
    ],
    ['a name in a B word', [disposition('=?utf-8?B?bWHDnw==?='), '', 'XL'], { measure: 'XL' }],
    ['a name in Q words', [disposition('=?latin1?q?m?= =?latin1?Q?a=DF?='), '', 'XL'], { measure: 'XL' }],
    ['a typed text part', [disposition('note'), 'Content-Type: text/plain', '', 'hi'], { note: 'hi' }],
    [
      'raw bytes',
      [disposition('bytes'), 'Content-Type: application/octet-stream', '', 'AQ'],
      { bytes: { type: 'Buffer', data: [65, 81] } },
    ],
    ['bytes as Base64', [disposition('bytes'), '', 'AQ'], { bytes: { type: 'Buffer', data: [1] } }],
  ])('reads multipart with %s', async (_name, lines, expected) => {
    expect(await valueOf('/cart', parts(lines))).toEqual(expected);
  });

  it.each([
    ['no file name', parts([disposition('scan'), 'Content-Type: image/jpeg', '', '\xff\xd8']), ['', 'ffd8']],
    ['a folded header', parts([disposition('scan', ';'), '\tfilename="a.txt"', '', 'a']), ['a.txt', '61']],
    [
      'U+2028 in its name',
      parts([disposition('scan', '; filename="a\u2028b"'), '', 'a'], 'utf8'),
      ['a\u2028b', '61'],
    ],
    [
      'base64',
      parts([disposition('scan', '; filename=a'), 'Content-Transfer-Encoding: base64', '', '/9g=']),
      ['a', 'ffd8'],
    ],
    [
      'a hidden blank before it',
      parts([disposition('scan'), '', '', '--b', disposition('scan', '; filename=a'), '', 'a']),
      ['a', '61'],
    ],
  ])('reads a file with %s', async (_name, call, expected) => {
    expect(await valueOf('/file', call)).toEqual(expected);
  });

  it.each([
    [
      [disposition('scan'), 'Content-Transfer-Encoding: x-uuencode', '', 'a'],
      '"scan" cannot be decoded as "x-uuencode"',
    ],
    [[disposition('scan'), 'Content-Transfer-Encoding: base64', '', 'a*'], '"scan" cannot be decoded'],
    [
      [disposition('scan'), 'Content-Transfer-Encoding: quoted-printable', '', '=ZZ'],
      '"scan" cannot be decoded',
    ],
    [[disposition('scan'), 'no blank line', ''], 'is not a header'],
    [
      [disposition('scan', '; filename=a'), '', 'a', '--b', disposition('scan', '; filename=b'), '', 'b'],
      'several were sent',
    ],
  ])('refuses the parts %j', async (lines, cause) => {
    expect((await valueOf('/file', parts(lines))).message).toEqual([expect.stringContaining(cause)]);
  });

  it('copies for a transform that reads obj only the levels that it reads', async () => {
    expect(
      await valueOf('/level', { form: 'kind=a&seen=&next.kind=b&next.seen=&next.next.kind=c' }),
    ).toMatchObject({
      seen: ['a', true, 'b'],
      next: { seen: ['b', true, 'c'] },
    });
  });

  it("holds a dictionary's values and a schema's other members to include", async () => {
    expect(await valueOf('/some', { json: { k: { id: 1, code: 'a' } } })).toEqual([['k', { code: 'a' }]]);
    expect(await valueOf('/open', { json: { a: 'a', b: 'b', admin: true } })).toEqual({ a: 'a' });
  });
});

describe.each(PLATFORMS)('the limit on a compressed body, on %s', (platform) => {
  const app = useApp(platform, {
    mvc: { limits: { bodyBytes: 1000 } },
    controllers: [echo('note', FromBody('note', { type: String }))],
  });
  // Chunked, so that no Content-Length gives the size away.
  const headers = { 'content-encoding': 'gzip', 'transfer-encoding': 'chunked' };
  const statusOf = async (form: Buffer) => (await app.send('/note', { form, headers })).status;
  const padded = (members: number) =>
    Buffer.concat([gzipSync('note=a'), ...Array(members).fill(gzipSync(''))]);

  it('counts the bytes that were sent, even where they unpack to nothing', async () => {
    expect([await statusOf(padded(40)), await statusOf(padded(60))]).toEqual([200, 413]);
  });

  it('counts the bytes that they unpack to', async () => {
    const ofSize = (size: number) => gzipSync('note='.padEnd(size, 'a'));
    expect([await statusOf(ofSize(1000)), await statusOf(ofSize(1001))]).toEqual([200, 413]);
  });
});
