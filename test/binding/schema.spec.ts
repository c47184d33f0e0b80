import { Controller, Post } from '@nestjs/common';
import { BindModelState, FormFile, FromBody, FromQuery, FromRequest, Int, ModelState } from 'nestjs-mvc-kit';
import { describe, expect, it } from 'vitest';
import { z } from 'zod';
import { multipart, PLATFORMS, useApp } from '../support/app.js';
import { echo } from '../support/echo.js';

const order = z.object({
  name: z
    .string()
    .min(1, 'Give a name')
    .refine(async (name) => name !== 'ann', 'Taken'),
  email: z.email().optional(),
  note: z.string().nullable().optional(),
  page: z.number().int().default(1),
  urgent: z.boolean().optional(),
  due: z.date().optional(),
  serial: z.bigint().optional(),
  tags: z.array(z.string().toUpperCase()).optional(),
  lines: z.array(z.object({ qty: z.number().min(1) })).optional(),
  stock: z.record(z.string(), z.number()).optional(),
  lenient: z.coerce.number().optional(),
});
const payment = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('card'), code: z.string() }),
  z.object({ kind: z.literal('cash'), code: z.number() }),
]);
const tree = z.object({
  size: z.number(),
  get children() {
    return z.array(tree).optional();
  },
});
const even = {
  '~standard': {
    vendor: 'own',
    validate: (value: any) => (value % 2 ? { issues: [{ message: 'Odd' }] } : { value }),
  },
};

@Controller()
class FormController {
  @Post('form')
  save(
    @FromBody('order', { schema: order }) typed: z.infer<typeof order>,
    @BindModelState() state: ModelState,
  ) {
    return { typed, errors: state.errors };
  }
}

describe.each(PLATFORMS)('the schema option on %s', (platform) => {
  const app = useApp(platform, {
    controllers: [
      FormController,
      echo('order', FromRequest({ schema: order })),
      echo('payment', FromRequest({ schema: payment })),
      echo('tree', FromRequest({ schema: tree })),
      echo('strict', FromBody({ schema: z.strictObject({ a: z.number() }) })),
      echo(
        'limit',
        FromQuery('limit', { schema: z.union([z.literal('all'), z.number().max(50)]).default(10) }),
      ),
      echo(
        'file',
        FromBody({ schema: z.object({ scan: z.instanceof(FormFile).transform((file) => file.size) }) }),
      ),
      echo('even', FromQuery('n', { type: Int, schema: even })),
    ],
  });
  const bodyOf = async (path: string, call?: object) => (await app.send(path, call)).body;

  it("converts text by the schema's types, and gives its output", async () => {
    const text =
      'NAME=007&email=&note=&page=&urgent=on&due=2031-03-09&serial=9007199254740993&tags=a&lines[4].qty=2&stock[fig]=3&admin=1';
    const value = {
      name: '007',
      note: null,
      page: 1,
      urgent: true,
      due: '2031-03-09T00:00:00.000Z',
      serial: '9007199254740993n',
      tags: ['A'],
      lines: [{ qty: 2 }],
      stock: { fig: 3 },
    };
    expect(await bodyOf(`/order?${text}`)).toEqual({ value });
    expect(await bodyOf('/order', { form: text })).toEqual({ value });
  });

  it('leaves JSON for the schema to judge, but for what JSON cannot carry', async () => {
    expect(await bodyOf('/order', { json: { name: 'bo', due: '2031-03-09', lenient: '5' } })).toEqual({
      value: { name: 'bo', page: 1, due: '2031-03-09T00:00:00.000Z', lenient: 5 },
    });
    expect((await bodyOf('/order', { json: { name: 'bo', page: '5' } })).errors).toEqual({
      page: [expect.stringContaining('expected number')],
    });
  });

  it('puts issues in the ModelState, under the posted paths', async () => {
    expect(await bodyOf('/form', { form: 'order.name=&order.lines[4].qty=0&order.lines[7].qty=x' })).toEqual({
      typed: { name: '', lines: [{ qty: 0 }, {}] },
      errors: {
        'order.name': ['Give a name'],
        'order.lines[4].qty': [expect.stringContaining('>=1')],
        'order.lines[7].qty': ['qty must be a number, but "x" was sent'],
      },
    });
    expect((await bodyOf('/order?name=ann')).errors).toEqual({ name: ['Taken'] });
  });

  it('follows unions, recursion and strictness', async () => {
    expect(await bodyOf('/payment?kind=card&code=007')).toEqual({ value: { kind: 'card', code: '007' } });
    expect(await bodyOf('/payment?kind=cash&code=007')).toEqual({ value: { kind: 'cash', code: 7 } });
    expect(Object.keys((await bodyOf('/payment?kind=gold')).errors)).toEqual(['kind']);
    expect(await bodyOf('/tree?size=1&children[0].size=2')).toEqual({
      value: { size: 1, children: [{ size: 2 }] },
    });
    expect((await bodyOf('/strict', { form: 'a=1&b=2' })).message).toEqual([expect.stringContaining('"b"')]);
  });

  it('validates a simple value, and applies its default', async () => {
    for (const [query, value] of [
      ['limit=all', 'all'],
      ['limit=20', 20],
      ['', 10],
      ['limit=', 10],
    ])
      expect(await bodyOf(`/limit?${query}`)).toEqual({ value });
    expect(Object.keys((await bodyOf('/limit?limit=51')).errors)).toEqual(['limit']);
  });

  it('takes files, and converts by type for a schema that cannot describe itself', async () => {
    expect(await bodyOf('/file', { multipart: multipart(['scan', new Blob(['abc'])]) })).toEqual({
      value: { scan: 3 },
    });
    expect(await bodyOf('/even?n=4')).toEqual({ value: 4 });
    expect((await bodyOf('/even?n=3')).errors).toEqual({ n: ['Odd'] });
  });
});
