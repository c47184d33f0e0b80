import { Transform, Type } from 'class-transformer';
import { IsEmail, IsOptional, ValidateNested } from 'class-validator';
import fc from 'fast-check';
import {
  arrayOf,
  BindDictionary,
  BindList,
  BindProperty,
  enumOf,
  FormFile,
  FromCookie,
  FromRequest,
  Int,
  mapOf,
  setOf,
  Uuid,
} from 'nestjs-mvc-kit';
import { describe, expect, it } from 'vitest';
import { type Call, multipart, PLATFORMS, useApp } from '../support/app.js';
import { echo, portable } from '../support/echo.js';
import { seeded } from '../support/property.js';

class Node {
  @BindProperty() text: string;
  @BindProperty({ type: Int }) int: number;
  @BindProperty() num: number;
  @BindProperty() date: Date;
  @BindProperty({ type: BigInt }) big: bigint;
  @BindProperty({ type: Uuid }) id: string;
  @BindProperty({ type: enumOf(['a', 'b']) }) pick: string;
  @BindProperty() file: FormFile;
  @BindProperty({ type: setOf(Boolean) }) flags: Set<boolean>;
  @BindProperty({ type: arrayOf(() => Node) }) list: Node[];
  @BindProperty({ type: mapOf(String, () => Node) }) map: Map<string, Node>;
  @IsOptional() @ValidateNested() @Type(() => Node) next: Node;
  @IsOptional() @Transform(({ value }) => value.trim()) @IsEmail() mail: string;
  @IsOptional() any: unknown;
}

const WORDS =
  'v text int num date big id pick file flags list map next mail any index Key Value 0 1 99999999999 __proto__ constructor prototype toString length'.split(
    ' ',
  );
const word = fc.constantFrom(...WORDS);
const key = fc
  .array(fc.tuple(fc.constantFrom('.@', '.@', '[@]', '[@]', '[]', '[@', '@]', '_@', '..'), word), {
    maxLength: 4,
  })
  .chain((parts) =>
    word.map((first) => first + parts.map(([form, name]) => form.replace('@', name)).join('')),
  );
const text = fc.oneof(
  word,
  fc.constantFrom(
    '',
    ' ',
    '1',
    '-1,5',
    'true',
    '2031-03-09',
    '{"text":1}',
    '[{}]',
    '[null]',
    '{"__proto__":{"x":1}}',
    '%',
    '%E9',
    '\ud800',
  ),
  fc.string({ unit: 'binary', maxLength: 6 }),
);
const pairs = fc.array(fc.tuple(key, text), { maxLength: 8 });
const { json } = fc.letrec((tie) => ({
  json: fc.oneof(
    { maxDepth: 5 },
    text,
    fc.double({ noNaN: true }),
    fc.boolean(),
    fc.constant(null),
    fc.array(tie('json'), { maxLength: 3 }),
    fc.dictionary(word, tie('json'), { maxKeys: 4 }),
  ),
}));
const damaged = fc
  .tuple(pairs, fc.nat(), fc.nat(20), fc.uint8Array({ maxLength: 4 }))
  .map(([fields, at, cut, inserted]): Call => {
    const parts = fields.map(
      ([name, value], index) =>
        `--b\r\nContent-Disposition: form-data; name="${name}"${index % 3 ? '' : '; filename="f"'}\r\n\r\n${value}\r\n`,
    );
    const whole = Buffer.from(`${parts.join('')}--b--`);
    const position = at % whole.length;
    return {
      type: 'multipart/form-data; boundary=b',
      body: Buffer.concat([whole.subarray(0, position), inserted, whole.subarray(position + cut)]),
    };
  });
const call = fc.oneof(
  pairs.map((fields): Call => ({ form: fields.map((pair) => pair.join('=')).join('&') })),
  pairs.map((fields): Call => ({ multipart: multipart(...fields) })),
  json.map((value): Call => ({ json: value, type: 'application/ld+json' })),
  fc.uint8Array({ maxLength: 30 }).map((bytes): Call => ({ form: Buffer.from(bytes) })),
  damaged,
);

const CULTURES = [
  'en-US',
  'en-GB',
  'en-IN',
  'de-DE',
  'de-CH',
  'fr-FR',
  'es-ES',
  'pt-BR',
  'sv-SE',
  'fi-FI',
  'pl-PL',
  'ru-RU',
  'hu-HU',
  'tr-TR',
  'ja-JP',
  'ko-KR',
  'zh-CN',
];
const ZONES = [
  'UTC',
  'Europe/London',
  'America/New_York',
  'Australia/Lord_Howe',
  'Asia/Kolkata',
  'Pacific/Apia',
];
const prototypes = () =>
  [Object, Array, Map, Set, Function, Node].map((type) => Reflect.ownKeys(type.prototype));

describe.each(PLATFORMS)('generated input on %s', (platform) => {
  const app = useApp(platform, {
    mvc: {
      binding: {
        culture: (request) => request.headers['x-culture'] as string,
        timeZone: (request) => request.headers['x-zone'] as string,
      },
    },
    controllers: [
      echo('node', FromRequest('v', { type: Node })),
      echo('nodes', FromRequest({ type: arrayOf(Node) })),
      echo('dictionary', BindDictionary('v', { key: Int, value: Node })),
      echo('list', BindList('v', { of: Date })),
      echo('cookie', FromCookie({ type: Node })),
      echo('texts', FromRequest('v', { type: arrayOf(String) })),
    ],
  });

  it('gives a value or a 4xx, and touches no prototype', async () => {
    const before = prototypes();
    await fc.assert(
      fc.asyncProperty(
        fc.constantFrom('node', 'node', 'nodes', 'dictionary', 'list', 'cookie'),
        pairs,
        call,
        async (path, query, sent) => {
          const encoded = new URLSearchParams(query).toString();
          const { status } = await app.send(`/${path}?${encoded}`, {
            ...sent,
            headers: { cookie: encoded.replaceAll('&', '; ') },
          });
          expect([200, 400, 415]).toContain(status);
        },
      ),
      seeded(500),
    );
    expect(prototypes()).toEqual(before);
  });

  it('gives a value or a 400 for anything like a number or a date, in any culture', async () => {
    const piece = fc.constantFrom(...'1 12 31 2031 0000 999999 00 . , / - : + T Z e PM März'.split(' '), ' ');
    await fc.assert(
      fc.asyncProperty(
        fc.array(piece, { maxLength: 12 }),
        fc.constantFrom(...CULTURES, 'x', 'en_US', 'ar-EG'),
        fc.constantFrom(...ZONES, 'Nowhere'),
        async (pieces, culture, zone) => {
          const value = encodeURIComponent(pieces.join(''));
          const { status } = await app.send('/node', {
            form: `num=${value}&date=${value}`,
            headers: { 'x-culture': culture, 'x-zone': zone },
          });
          expect([200, 400]).toContain(status);
        },
      ),
      seeded(200),
    );
  });

  it('splits and unescapes a form as URLSearchParams does', async () => {
    const piece = fc.constantFrom(
      ...'&v=x &v=x v & = + % %2 %2B %26 %3D %76 %zz %C3%A9 %e2%82%ac %25 g'.split(' '),
    );
    await fc.assert(
      fc.asyncProperty(fc.array(piece, { maxLength: 12 }), async (pieces) => {
        const form = `v=x${pieces.join('')}`;
        const expected = new URLSearchParams(form).getAll('v').map((value) => (value.trim() ? value : null));
        expect((await app.send('/texts', { form })).body).toEqual({ value: expected });
        expect((await app.send(`/texts?${form}`)).body).toEqual({ value: expected });
      }),
      seeded(100),
    );
  });

  it('takes exactly the days that the calendar has, in any year', async () => {
    const year = fc.oneof(
      fc.integer({ min: -200_000, max: 200_000 }),
      fc.nat(120),
      fc.nat(24).map((n) => n * 100),
    );
    const day = fc.constantFrom(0, 1, 28, 29, 30, 31, 32);
    const pad = (value: number, width: number) => String(Math.abs(value)).padStart(width, '0');
    await fc.assert(
      fc.asyncProperty(year, fc.oneof(fc.constant(2), fc.nat(13)), day, async (year, month, day) => {
        const date = `${year < 0 ? '-' : '+'}${pad(year, 6)}-${pad(month, 2)}-${pad(day, 2)}T07:08:09.010Z`;
        const exists = new Date(date).getUTCDate() === day;
        const { body } = await app.send('/node', { json: { date } });
        expect(body).toMatchObject(
          exists ? { value: { date: new Date(date).toJSON() } } : { statusCode: 400 },
        );
      }),
      seeded(200),
    );
  });

  it('reads back what Intl writes, in its culture and zone', async () => {
    const instant = fc.integer({ min: 0, max: 2 ** 31 }).map((seconds) => new Date(seconds * 1000));
    await fc.assert(
      fc.asyncProperty(
        fc.integer({ min: -1e12, max: 1e12 }),
        instant,
        fc.constantFrom(...CULTURES),
        fc.constantFrom(...ZONES),
        async (cents, date, culture, timeZone) => {
          const write = (value: Date) => value.toLocaleString(culture, { timeZone });
          const form = new URLSearchParams({
            num: (cents / 100).toLocaleString(culture),
            date: write(date),
          }).toString();
          const { body } = await app.send('/node', {
            form,
            headers: { 'x-culture': culture, 'x-zone': timeZone },
          });
          expect(body).toMatchObject({ value: { num: cents / 100 } });
          // Compared as written, since the clocks show one hour twice each year.
          expect(write(new Date(body.value.date))).toBe(write(date));
        },
      ),
      seeded(200),
    );
  });

  it('binds the same model from dotted keys, brackets, multipart and JSON', async () => {
    const { model } = fc.letrec((tie) => ({
      model: fc.record({
        text: fc.string({ unit: 'grapheme' }).map((value) => `.${value.replace(/[\r\n]/g, '')}`),
        int: fc.maxSafeInteger(),
        list: fc.oneof(
          { maxDepth: 2 },
          fc.constant(undefined),
          fc.array(tie('model'), { minLength: 1, maxLength: 3 }),
        ),
      }),
    }));
    const fieldsOf = (
      node: any,
      prefix: string,
      join: (prefix: string, name: string) => string,
    ): [string, string][] => [
      [join(prefix, 'text'), node.text],
      [join(prefix, 'int'), String(node.int)],
      ...(node.list ?? []).flatMap((item, index) =>
        fieldsOf(item, `${join(prefix, 'list')}[${index * 7}]`, join),
      ),
    ];
    await fc.assert(
      fc.asyncProperty(model, async (value) => {
        const dotted = fieldsOf(value, 'v', (prefix, name) => `${prefix}.${name}`);
        const bracketed = fieldsOf(value, 'V', (prefix, name) => `${prefix}[${name}]`).reverse();
        for (const sent of [
          { form: String(new URLSearchParams(dotted)) },
          { form: String(new URLSearchParams(bracketed)) },
          { multipart: multipart(...dotted) },
          { json: value },
        ]) {
          expect((await app.send('/node', sent)).body).toEqual({ value: portable(value) });
        }
      }),
      seeded(40),
    );
  });
});
