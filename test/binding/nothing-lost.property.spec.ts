import axios from 'axios';
import fc from 'fast-check';
import { arrayOf, type BindingType, BindProperty, FromBody, Int, mapOf } from 'nestjs-mvc-kit';
import qs from 'qs';
import { describe, expect, it } from 'vitest';
import { type Call, PLATFORMS, useApp } from '../support/app.js';
import { echo } from '../support/echo.js';
import { seeded } from '../support/property.js';

type Shape = 'text' | 'int' | { list: Shape } | { map: Shape } | { model: Record<string, Shape> };
type Pair = [key: string, value: string];

const { model } = fc.letrec<{ shape: Shape; model: Shape }>((tie) => ({
  shape: fc.oneof(
    { maxDepth: 3, depthIdentifier: 'shape' },
    fc.constantFrom<Shape>('text', 'int'),
    fc.record({ list: tie('shape') }),
    fc.record({ map: tie('shape') }),
    tie('model'),
  ),
  model: fc.record({ model: fc.dictionary(fc.constantFrom('a', 'b', 'rows'), tie('shape'), { minKeys: 1 }) }),
}));
const SHAPES = fc.sample(model, { seed: seeded(1).seed, numRuns: 40 });

function typeOf(of: Shape): BindingType {
  if (typeof of === 'string') return of === 'int' ? Int : String;
  if ('list' in of) return arrayOf(typeOf(of.list));
  if ('map' in of) return mapOf(String, typeOf(of.map));
  class Model {}
  for (const [name, inner] of Object.entries(of.model))
    BindProperty({ type: typeOf(inner) })(Model.prototype, name);
  return Model;
}

/** Data of a shape. With `strays`, a list or dictionary may also have odd keys, and a simple value keys below it. */
function dataOf(of: Shape, strays: boolean): fc.Arbitrary<unknown> {
  const keyed = (inner: Shape, ...keys: string[]) =>
    fc.dictionary(fc.constantFrom(...keys), dataOf(inner, strays), {
      minKeys: 1,
      maxKeys: 3,
      noNullPrototype: true,
    });
  const usually = (usual: fc.Arbitrary<unknown>, odd: () => fc.Arbitrary<unknown>) =>
    strays ? fc.oneof({ arbitrary: usual, weight: 6 }, { arbitrary: odd(), weight: 1 }) : usual;
  if (typeof of === 'string') return usually(fc.constant(0), () => fc.constantFrom({ gte: 0 }, [0, 0]));
  if ('list' in of)
    return usually(fc.array(dataOf(of.list, strays), { minLength: 1, maxLength: 3 }), () =>
      keyed(of.list, '0', '7', 'new_1'),
    );
  if ('map' in of) return usually(keyed(of.map, 'fig', 'Fig', 'yam'), () => keyed(of.map, '1', '01', 'x y'));
  return fc.record(
    Object.fromEntries(Object.entries(of.model).map(([name, inner]) => [name, dataOf(inner, strays)])),
    { noNullPrototype: true },
  );
}

/** Gives each value a number of its own, by which it is found again. */
function numbered(data: unknown): any {
  let next = 1000;
  return JSON.parse(JSON.stringify(data, (_key, value) => (value === 0 ? next++ : value)));
}

function flatten(
  data: any,
  key: string,
  name: (key: string, label: string, item: any, isList: boolean) => string,
): Pair[] {
  if (typeof data !== 'object') return [[key, String(data)]];
  return Object.entries(data).flatMap(([label, item]) =>
    flatten(item, key ? name(key, label, item, Array.isArray(data)) : label, name),
  );
}

/** Rails leaves a list's brackets empty, and puts a hidden blank before a list of simple values. */
function railsPairs(data: any, key = ''): Pair[] {
  if (typeof data !== 'object') return [[key, String(data)]];
  if (!Array.isArray(data))
    return Object.entries(data).flatMap(([name, item]) => railsPairs(item, key ? `${key}[${name}]` : name));
  const twin: Pair[] = typeof data[0] === 'object' ? [] : [[`${key}[]`, '']];
  return [...twin, ...data.flatMap((item) => railsPairs(item, `${key}[]`))];
}

const form = (pairs: Pair[]): Call => ({ form: String(new URLSearchParams(pairs)) });

/** The clients that number whatever has parts, and so must bind exactly. */
const NUMBERING: Record<string, (data: any) => Call> = {
  // `$.param` needs a DOM to load. It leaves out only the index of a simple item.
  jQuery: (data) =>
    form(
      flatten(
        data,
        '',
        (key, label, item, isList) => `${key}[${isList && typeof item !== 'object' ? '' : label}]`,
      ),
    ),
  qs: (data) => ({ form: qs.stringify(data) }),
  'qs with dots': (data) => ({ form: qs.stringify(data, { allowDots: true }) }),
  axios: (data) => ({ multipart: axios.toFormData(data, new FormData()) as FormData }),
  'axios in a query': (data) => ({ form: axios.getUri({ url: '', params: data }).slice(1) }),
  'ASP.NET': (data) =>
    form(flatten(data, '', (key, label, _item, isList) => (isList ? `${key}[${label}]` : `${key}.${label}`))),
};
const CLIENTS: Record<string, (data: any) => Call> = {
  ...NUMBERING,
  'qs with empty brackets': (data) => ({ form: qs.stringify(data, { arrayFormat: 'brackets' }) }),
  Rails: (data) => form(railsPairs(data)),
};

const cases = (strays: boolean) =>
  fc
    .nat(SHAPES.length - 1)
    .chain((index) => fc.tuple(fc.constant(index), dataOf(SHAPES[index], strays).map(numbered)));

/** The data as the echo shows a bound model: maps as pairs, and text as text. */
function expected(of: Shape, data: any): unknown {
  if (typeof of === 'string') return of === 'int' ? data : String(data);
  if ('list' in of) return data.map((item) => expected(of.list, item));
  const entries = Object.entries(data).map(([key, item]) => [
    key,
    expected('map' in of ? of.map : of.model[key], item),
  ]);
  return 'map' in of ? entries : Object.fromEntries(entries);
}

describe.each(PLATFORMS)('generated models on %s', (platform) => {
  const app = useApp(platform, {
    controllers: SHAPES.map((one, index) => echo(String(index), FromBody({ type: typeOf(one) }))),
  });

  it.each(Object.keys(NUMBERING))('bind exactly as %s writes them', (client) =>
    fc.assert(
      fc.asyncProperty(cases(false), async ([index, data]) => {
        expect((await app.send(`/${index}`, CLIENTS[client](data))).body).toEqual({
          value: expected(SHAPES[index], data),
        });
      }),
      seeded(30),
    ),
  );

  it.each(Object.keys(CLIENTS))('hold every value that %s posts, or the errors name its property', (client) =>
    fc.assert(
      fc.asyncProperty(cases(true), async ([index, data]) => {
        // One property at a time, so that the error of one cannot hide a loss in another.
        for (const [name, part] of Object.entries(data)) {
          const { status, body, text } = await app.send(`/${index}`, CLIENTS[client]({ [name]: part }));
          if (status === 200)
            expect(text.match(/\d{4}/g)?.sort()).toEqual(JSON.stringify(part).match(/\d{4}/g)!.sort());
          else expect(Object.keys(body.errors).map((key) => key.split(/[.[]/)[0])).toContain(name);
        }
      }),
      seeded(40),
    ),
  );
});
