import { Min } from 'class-validator';
import { arrayOf, BindDictionary, BindList, BindProperty, Int } from 'nestjs-mvc-kit';
import { describe, expect, it } from 'vitest';
import { multipart, PLATFORMS, useApp } from '../support/app.js';
import { echo } from '../support/echo.js';

class Line {
  @Min(1) qty: number;
  @BindProperty() note: string;
}

describe.each(PLATFORMS)('@BindDictionary and @BindList on %s', (platform) => {
  const app = useApp(platform, {
    controllers: [
      echo('qty', BindDictionary('qty', { key: Int, value: Int })),
      echo('lenient', BindDictionary('qty', { key: Int, value: Int, skipInvalid: true })),
      echo('required', BindDictionary('qty', { required: true })),
      echo('text', BindDictionary('opt', { separator: '-' })),
      echo('glued', BindDictionary('q', { key: Int, separator: '' })),
      echo('lines', BindDictionary('line', { key: Int, value: Line })),
      echo('lists', BindDictionary('pick', { value: arrayOf(Int) })),
      echo('ids', BindList('ids', { of: Int })),
      echo('ids/:ids', BindList('ids', { of: Int })),
      echo('names', BindList('names', { separators: ['|', '::'], distinct: true, required: true })),
      echo('days', BindList('days', { of: Date, separators: ';', distinct: true })),
    ],
  });
  const bodyOf = async (path: string, call?: object) => (await app.send(path, call)).body;
  const pairs = [
    [12, 5],
    [40, 2],
  ];

  it.each([
    { form: 'qty_12=5&QTY_40=2&qtyTotal=7&other_1=1' },
    { form: 'qty_12=5&qty_13=&qty[14]=+&qty_40=2' },
    { form: 'qty[12]=5&qty.40=2' },
    { form: 'qty[12]=5&qty_40=2' },
    { form: 'qty[0].Key=12&qty[0].Value=5&qty[1].Key=40&qty[1].Value=2' },
    { form: '[12]=5&[40]=2' },
    { json: { qty_12: 5, qty_40: 2, note: 'x' } },
    { json: { qty: { 12: 5, 40: 2 } } },
    { multipart: multipart(['qty_12', '5'], ['qty_40', '2']) },
  ])('binds a map from %j', async (call) => {
    expect(await bodyOf('/qty', call)).toEqual({ value: pairs });
  });

  it('prefers the body to the query, key by key', async () => {
    expect(await bodyOf('/qty?qty_12=9&qty_40=2', { form: 'qty_12=5' })).toEqual({ value: pairs });
    expect(await bodyOf('/qty?qty_12=9&qty_40=2', { json: { qty: { 12: 5 } } })).toEqual({ value: pairs });
    expect(await bodyOf('/qty?qty[12]=9&qty[40]=2', { form: 'qty_12=5' })).toEqual({ value: pairs });
  });

  it('reports each bad entry under the key that was posted, or skips it on request', async () => {
    const form = 'qty_12=5&qty_x=1&qty_13=many&qty_14=&qty[15]=y&qty_40=2';
    expect((await bodyOf('/qty', { form })).errors).toEqual({
      'qty[15]': ['qty[15] must be an integer, but "y" was sent'],
      qty_x: ['qty_x has a key that must be an integer, but "x" was sent'],
      qty_13: ['qty_13 must be an integer, but "many" was sent'],
    });
    expect(await bodyOf('/lenient', { form })).toEqual({ value: pairs });
  });

  it('keeps the whole rest of a key, in its own case', async () => {
    expect(await bodyOf('/text?opt-a.b=1&opt-A=2&opt-a=3&opt-__proto__=4')).toEqual({
      value: [
        ['a.b', '1'],
        ['A', '2'],
        ['a', '3'],
        ['__proto__', '4'],
      ],
    });
    expect(await bodyOf('/glued?q7=a')).toEqual({ value: [[7, 'a']] });
  });

  it('binds and validates models and lists as values', async () => {
    expect(await bodyOf('/lines?line_7.qty=2&line_7[note]=x')).toEqual({
      value: [[7, { qty: 2, note: 'x' }]],
    });
    expect(Object.keys((await bodyOf('/lines?line_7.qty=0')).errors)).toEqual(['line_7.qty']);
    expect(await bodyOf('/lists?pick_a=1&pick_a=2')).toEqual({ value: [['a', [1, 2]]] });
  });

  it('is empty when nothing is posted, unless required', async () => {
    expect(await bodyOf('/qty?page=2')).toEqual({ value: [] });
    expect((await bodyOf('/required?page=2')).errors).toEqual({ qty: ['qty is required'] });
    expect(await bodyOf('/required?qty_a=b')).toEqual({ value: [['a', 'b']] });
  });

  it.each([
    '/ids/1+2+3',
    '/ids/1%202%203',
    '/ids?ids=1+2+3',
    '/ids?ids=1,2,3',
    '/ids?ids=1,+2,,&ids=3',
    '/ids?ids[0]=1,2&ids[1]=3',
  ])('binds a list from %s', async (path) => {
    expect(await bodyOf(path)).toEqual({ value: [1, 2, 3] });
  });

  it('binds a list from JSON text, an array or one number', async () => {
    for (const ids of ['7', [7], 7]) expect(await bodyOf('/ids', { json: { ids } })).toEqual({ value: [7] });
  });

  it('reports every bad item', async () => {
    expect((await bodyOf('/ids?ids=1,x,y')).errors.ids).toHaveLength(2);
  });

  it('takes other separators, and drops repeats', async () => {
    expect(await bodyOf('/names?names=Ann+Lee|Bo::Ann+Lee')).toEqual({ value: ['Ann Lee', 'Bo'] });
    expect((await bodyOf('/days?days=2031-03-09;2031-03-09T00:00Z')).value).toHaveLength(1);
    expect((await bodyOf('/names?names=|')).errors).toEqual({ names: ['names is required'] });
    expect(await bodyOf('/ids')).toEqual({ value: [] });
  });
});
