import {
  arrayOf,
  BindProperty,
  DateOnly,
  Decimal,
  enumOf,
  FromRequest,
  Int,
  mapOf,
  setOf,
  TimeOnly,
  Uuid,
} from 'nestjs-mvc-kit';
import { describe, expect, it } from 'vitest';
import { PLATFORMS, useApp } from '../support/app.js';
import { echo } from '../support/echo.js';

enum Size {
  Small = 1,
  Large = 5,
}
enum Roast {
  Light = 'light-roast',
  Dark = 'dark-roast',
}
class Cell {
  @BindProperty() value: number;
}

const TYPES = {
  string: String,
  int: Int,
  number: Number,
  bigint: BigInt,
  boolean: Boolean,
  date: Date,
  decimal: Decimal,
  day: DateOnly,
  time: TimeOnly,
  bytes: Buffer,
  uuid: Uuid,
  size: enumOf(Size),
  roast: enumOf(Roast),
  ints: arrayOf(Int),
  strings: arrayOf(String),
  set: setOf(Int),
  map: mapOf(Int, String),
  cells: mapOf(Int, Cell),
  any: Object,
};
const ID = '0f8fad5b-d9cb-469f-a165-70867728950e';
const bytes = (...data: number[]) => ({ type: 'Buffer', data });
const REFUSED = Symbol('refused');

describe.each(PLATFORMS)('values on %s', (platform) => {
  const app = useApp(platform, {
    mvc: {
      binding: {
        culture: (request) => request.headers['accept-language'],
        timeZone: (request) => request.headers['x-zone'] as string,
      },
    },
    controllers: Object.entries(TYPES).map(([name, type]) => echo(name, FromRequest('v', { type }))),
  });
  const expectBinding = async (path: string, call: object, expected: unknown) => {
    const { status, body } = await app.send(path, call);
    if (expected === REFUSED)
      expect([status, Object.keys(body.errors ?? {})]).toEqual([400, [expect.stringMatching(/^v/)]]);
    else expect(body).toEqual({ value: expected });
  };
  const form = (text: string) => `v=${encodeURIComponent(text)}`;

  it.each([
    ['int', '-0', 0],
    ['int', '1e3', REFUSED],
    ['int', '9007199254740991', 9007199254740991],
    ['int', '٣', REFUSED],
    ['number', '9007199254740993', REFUSED],
    ['number', '1e21', 1e21],
    ['number', '1e999', REFUSED],
    ['number', 'NaN', REFUSED],
    ['number', '5.', 5],
    ['bigint', '-9007199254740993', '-9007199254740993n'],
    ['bigint', '0x10', REFUSED],
    ['bigint', '9'.repeat(1001), REFUSED],
    ['boolean', 'OFF', false],
    ['boolean', 'yes', REFUSED],
    ['uuid', ID.toUpperCase(), ID],
    ['uuid', `{${ID}}`, ID],
    ['uuid', `(${ID})`, ID],
    ['uuid', ID.replaceAll('-', ''), ID],
    ['uuid', `{${ID})`, REFUSED],
    ['uuid', ID.replace('-', ''), REFUSED],
    ['size', 'large', 5],
    ['size', '1', 1],
    ['size', '2', REFUSED],
    ['size', 'Small,Large', REFUSED],
    ['size', 'constructor', REFUSED],
    ['roast', 'DARK', 'dark-roast'],
    ['roast', 'Light-Roast', 'light-roast'],
    ['date', '2031-03-09 14:05:06.1234567', '2031-03-09T14:05:06.123Z'],
    ['date', '0001-01-01T00:00:00', '0001-01-01T00:00:00.000Z'],
    ['date', 'Tue Mar 05 2024 20:00:15 GMT+0530 (India Standard Time)', '2024-03-05T14:30:15.000Z'],
    ['date', 'Tue, 05 Mar 2024 14:30:15 GMT', '2024-03-05T14:30:15.000Z'],
    ['date', '2031-03-09T24:00:00Z', '2031-03-10T00:00:00.000Z'],
    ['date', '2031-03-09T25:00', REFUSED],
    ['date', '2031-03-09T14:05:00 02:00', '2031-03-09T12:05:00.000Z'],
    ['date', '2031-03-09T14:05 15:00', REFUSED],
    ['date', '2031-03', '2031-03-01T00:00:00.000Z'],
    ['date', '2031-13', REFUSED],
    ['date', '2026-W01', '2025-12-29T00:00:00.000Z'],
    ['date', '2026-W53', '2026-12-28T00:00:00.000Z'],
    ['date', '2027-W53', REFUSED],
    ['date', '2027-W00', REFUSED],
    ['date', '/Date(86400000-0500)/', '1970-01-02T00:00:00.000Z'],
    ['date', '/Date(9999999999999999)/', REFUSED],
    ['date', 'Sun, 9 Mar 2031 14:05:00 +0130', '2031-03-09T12:35:00.000Z'],
    ['date', '09 Mar 2031 14:05 PST', '2031-03-09T22:05:00.000Z'],
    ['date', '09 Mar 2031 14:05 IST', REFUSED],
    ['decimal', '10.50', '10.50'],
    ['decimal', '12345678901234567890.123456789', '12345678901234567890.123456789'],
    ['decimal', '+007.', '7'],
    ['decimal', '-.5', '-0.5'],
    ['decimal', '-0.00', '0.00'],
    ['decimal', '1.50e3', '1500'],
    ['decimal', '1.50E-3', '0.00150'],
    ['decimal', '1e1001', REFUSED],
    ['decimal', '1,5', REFUSED],
    ['day', '2032-02-29', '2032-02-29'],
    ['day', '2031-02-29', REFUSED],
    ['day', '2031-03-04T00:00:00+14:00', '2031-03-04'],
    ['day', '2031-03-03T23:00:00.000Z', REFUSED],
    ['time', '14:30', '14:30:00'],
    ['time', '14:30:15.1234567', '14:30:15.1234567'],
    ['time', '14:30:15.000', '14:30:15'],
    ['time', '24:00', REFUSED],
    ['time', '14:30:00Z', REFUSED],
    ['bytes', '+/8=', bytes(251, 255)],
    ['bytes', '-_8', bytes(251, 255)],
    ['bytes', 'AQID\r\nBA==', bytes(1, 2, 3, 4)],
    ['bytes', ' /8A', REFUSED],
    ['bytes', 'AQ==AQ==', REFUSED],
    ['bytes', 'AQIDB', REFUSED],
    ['date', '2031', REFUSED],
    ['date', '+275760-09-13', REFUSED],
  ])('reads the %s %s', (type, text, expected) => expectBinding(`/${type}`, { form: form(text) }, expected));

  it.each([
    ['string', '', ''],
    ['string', 5, REFUSED],
    ['string', null, null],
    ['string', { a: 1 }, REFUSED],
    ['int', 4.5, REFUSED],
    ['int', '12', 12],
    ['int', true, REFUSED],
    ['int', [1], REFUSED],
    ['int', 2 ** 53, REFUSED],
    ['bigint', '9007199254740993', '9007199254740993n'],
    ['bigint', 12, '12n'],
    ['bigint', 2 ** 53, REFUSED],
    ['boolean', 1, REFUSED],
    ['date', 0, REFUSED],
    ['decimal', '0.10', '0.10'],
    ['decimal', 1e-7, '0.0000001'],
    ['decimal', 2 ** 53, REFUSED],
    ['day', '2031-03-04', '2031-03-04'],
    ['time', 1430, REFUSED],
    ['bytes', 'AQI=', bytes(1, 2)],
    ['bytes', bytes(1, 2), bytes(1, 2)],
    ['bytes', bytes(256), REFUSED],
    ['size', 5, 5],
    ['size', 'Large', 5],
    ['ints', 1, REFUSED],
    ['ints', [1, null], REFUSED],
    ['strings', ['a', null], ['a', null]],
    ['set', [1, 1, 2], { $set: [1, 2] }],
    ['map', { 7: 'a' }, [[7, 'a']]],
    ['map', [{ key: 7, value: 'a' }], [[7, 'a']]],
    ['map', { x: 'a' }, REFUSED],
    ['map', 'a', REFUSED],
  ])('reads the %s %j from JSON', (type, v, expected) =>
    expectBinding(`/${type}`, { json: { v } }, expected),
  );

  it.each([
    ['ints', 'v=', []],
    ['ints', 'v=1&v=', REFUSED],
    ['strings', 'v=a&v=', ['a', null]],
    ['strings', 'v=["a"]', ['["a"]']],
    ['ints', 'v.index=a&v.index=b&v.index=a&v[a]=1', [1]],
    ['ints', 'v[1700000000000000002]=2&v[1700000000000000001]=1', [1, 2]],
    ['cells', 'v[7].value=2', [[7, { value: 2 }]]],
    ['any', 'v[a][]=1&v[b]=2&v[__proto__][x]=1', { a: ['1'], b: '2' }],
  ])('reads the %s %s', (type, text, expected) => expectBinding(`/${type}`, { form: text }, expected));

  it.each([
    ['de-DE', 'number', '1.234,5', 1234.5],
    ['de-DE', 'number', '-2,25', -2.25],
    ['de-DE', 'number', '1.5', REFUSED],
    ['de-DE', 'number', '0.500', REFUSED],
    ['de-DE', 'int', '1.234', REFUSED],
    ['en-US', 'number', '1,234.5', 1234.5],
    ['en-US', 'number', '1,5', REFUSED],
    ['en-IN', 'number', '12,34,567.5', 1234567.5],
    ['fr-FR', 'number', '1 234,5', 1234.5],
    ['fr-FR', 'number', '1\u202f234,5', 1234.5],
    ['de-CH', 'number', "1'234.5", 1234.5],
    ['sv-SE', 'number', '−1,5', -1.5],
    ['en-US', 'date', '3/5/2024 2:30:15 PM', '2024-03-05T14:30:15.000Z'],
    ['en-US', 'date', '3/5/2024 12:00 AM', '2024-03-05T00:00:00.000Z'],
    ['en-US', 'date', 'March 5, 2024', '2024-03-05T00:00:00.000Z'],
    ['en-GB', 'date', '03/09/2031', '2031-09-03T00:00:00.000Z'],
    ['de-DE', 'date', '05.03.2024 14:30:15', '2024-03-05T14:30:15.000Z'],
    ['de-DE', 'date', '5. März 2024', '2024-03-05T00:00:00.000Z'],
    ['nl-NL', 'date', '5-3-2024 14:30', '2024-03-05T14:30:00.000Z'],
    ['ja-JP', 'date', '2024年3月5日', '2024-03-05T00:00:00.000Z'],
    ['zh-TW', 'date', '2024/3/5 下午2:30', '2024-03-05T14:30:00.000Z'],
    ['de-DE', 'date', '2024-03-05T14:30', '2024-03-05T14:30:00.000Z'],
    ['en-US', 'date', '13/5/2024', REFUSED],
    ['en-US', 'date', '3/5/24', REFUSED],
    ['en-US', 'date', '3/5/2024 14:30 PM', REFUSED],
    ['en-US', 'date', '3/5/2024 14:30 -05:00', REFUSED],
    ['en-US', 'date', '3/5/2024 14:30 EST', REFUSED],
    ['de-DE', 'date', '2024-03-05 14:05:00 02:00', REFUSED],
    ['de-DE', 'decimal', '1.234,50', '1234.50'],
    ['de-DE', 'decimal', '1.5', REFUSED],
    ['de-DE', 'day', '4.3.2031', '2031-03-04'],
    ['en-US', 'day', '3/4/2031 12:00:00 AM', '2031-03-04'],
    ['en-US', 'time', '2:30 PM', '14:30:00'],
    ['en-US', 'time', '12 am', '00:00:00'],
    ['en-US', 'time', '3/14', REFUSED],
    ['fi-FI', 'time', '9.05', '09:05:00'],
    ['th-TH', 'date', '5/3/2567', REFUSED],
    ['not a locale!', 'number', '1.5', 1.5],
    ['zz', 'number', '1,500', REFUSED],
  ])('in %s reads the %s %s', (culture, type, text, expected) =>
    expectBinding(`/${type}`, { form: form(text), headers: { 'accept-language': culture } }, expected),
  );

  it('keeps the culture away from queries, JSON and __Invariant fields', async () => {
    const headers = { 'accept-language': 'de-DE' };
    await expectBinding('/number?v=1.500', { headers }, 1.5);
    await expectBinding('/number', { headers, json: { v: '1.500' } }, 1.5);
    await expectBinding('/number', { headers, form: 'v=1.500&__Invariant=V' }, 1.5);
  });

  it.each([
    ['Europe/Berlin', '2031-01-15T12:00', '2031-01-15T11:00:00.000Z'],
    ['Europe/Berlin', '2031-07-15', '2031-07-14T22:00:00.000Z'],
    ['Europe/Berlin', '2031-03-30T01:59', '2031-03-30T00:59:00.000Z'],
    ['Europe/Berlin', '2031-03-30T02:30', REFUSED],
    ['Europe/Berlin', '2031-03-30T03:00', '2031-03-30T01:00:00.000Z'],
    ['Europe/Berlin', '2031-10-26T02:30', '2031-10-26T00:30:00.000Z'],
    ['Europe/Berlin', '2031-10-26T03:00', '2031-10-26T02:00:00.000Z'],
    ['America/New_York', '2031-11-02T01:30', '2031-11-02T05:30:00.000Z'],
    ['America/Sao_Paulo', '2018-11-04', '2018-11-04T03:00:00.000Z'],
    ['Asia/Kathmandu', '2031-03-09T12:00', '2031-03-09T06:15:00.000Z'],
    ['Asia/Kathmandu', '2031-03-09T12:00Z', '2031-03-09T12:00:00.000Z'],
    ['Mars/Olympus', '2031-03-09', REFUSED],
  ])('in %s reads %s', (zone, text, expected) =>
    expectBinding('/date', { form: form(text), headers: { 'x-zone': zone } }, expected),
  );

  it.each([
    ['decimal', ' 1.500 ', '1.500'],
    ['day', '2031-03-04-11:00', '2031-03-04'],
    ['time', '14:30:00', '14:30:00'],
    ['bytes', '\n  AQID\n  BA==\n', bytes(1, 2, 3, 4)],
  ])('reads the %s %j from XML, whatever the culture and zone', (type, text, expected) => {
    const headers = { 'accept-language': 'de-DE', 'x-zone': 'Pacific/Kiritimati' };
    return expectBinding(`/${type}`, { body: `<r><v>${text}</v></r>`, type: 'text/xml', headers }, expected);
  });

  it('names the field, the cause and the value, cut short', async () => {
    expect((await app.send('/size?v=huge')).body.message).toEqual([
      'v must be one of Small, Large, but "huge" was sent',
    ]);
    expect((await app.send(`/int?v=${'x'.repeat(5000)}`)).text.length).toBeLessThan(400);
  });
});
