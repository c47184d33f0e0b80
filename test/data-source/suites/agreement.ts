import fc from 'fast-check';
import type { DataSourceRequestInit } from 'nestjs-mvc-kit';
import { describe, expect, it } from 'vitest';
import { ORDER_FIELDS, type OrderRow, summarize } from '../../support/grid-cases.js';
import type { DatabaseName } from '../../support/grid-database.js';
import { SQL_ENGINES, useOrders } from '../../support/grid-orders.js';
import { by, idsOf, request, where } from '../../support/grid-requests.js';
import { seeded } from '../../support/property.js';

const TEXTS = [
  ...['', ' ', 'acme', 'ACME', 'Acme', 'acme ', 'Café Élan', 'CAFÉ ÉLAN', 'Cafe Elan', "O'Brien"],
  ...['100%', '1000', 'a_b', 'aXb', 'a\\b', 'a!b', 'a*b', 'a?b', '[ab]', ':id', '$1'],
  ...['ΟΔΟΣ', 'οδος', 'Οδοσήμανση', 'СЪЕШЬ ЖЕ ЕЩЁ ЭТИХ БУЛОК', 'съешь же ещё этих булок'],
  ...['İzmir', 'izmir', 'ızmır', 'STRAẞE', 'Straße', 'strasse', '\u212Aelvin', 'kelvin'],
  ...['ᲗᲑᲘᲚᲘᲡᲘ', 'თბილისი', 'ᏣᎳᎩ', 'ꮳꮃꭹ', '𐐀𐐁', '𐐨𐐩', 'Ｚ', 'ｚ', '🚀', '🚁', '東京'],
];
const COUNTRIES = ['Brazil', 'France', 'Japan'];
const NAMES = ['Alice', 'Bruno', 'Chen'];
const FREIGHTS = [-12.5, 0, 1e-7, 0.1, 0.25, 7, 217.07, 3e9];
const DATES = [
  '1969-12-31T23:59:59.999Z',
  '2024-03-10T00:00:00Z',
  '2024-03-10T00:00:00.001Z',
  '2051-07-04T13:14:15.678Z',
].map((text) => new Date(text));

const orNull = <T>(values: readonly T[]) => fc.option(fc.constantFrom(...values), { freq: 6 });

export const rows: OrderRow[] = fc
  .sample(
    fc.record({
      country: fc.constantFrom(...COUNTRIES),
      freight: orNull(FREIGHTS),
      quantity: fc.integer({ min: 0, max: 4 }),
      shipped: fc.boolean(),
      orderDate: orNull(DATES),
      employee: orNull(NAMES.map((name) => ({ name }))),
    }),
    { seed: 1, numRuns: (TEXTS.length + 1) * 2 },
  )
  .map((row, index) => ({ ...row, id: index + 1, customer: TEXTS[index % (TEXTS.length + 1)] ?? null }));

const piecesOf = (texts: string[]) =>
  fc
    .tuple(fc.constantFrom(...texts), fc.nat(2), fc.constantFrom(1, 3, 99, 99))
    .map(([text, start, length]) => [...text].slice(length === 99 ? 0 : start, start + length).join(''));

const COMPARISONS = ['eq', 'neq', 'lt', 'lte', 'gt', 'gte', 'in'];
const NULL_TESTS = ['isnull', 'isnotnull', 'isempty', 'isnotempty', 'isnullorempty', 'isnotnullorempty'];
const MATCHES = [
  'contains',
  'doesnotcontain',
  'startswith',
  'doesnotstartwith',
  'endswith',
  'doesnotendwith',
];

function conditionOn(field: string, values: fc.Arbitrary<unknown>, further: string[] = []) {
  const operator = fc.oneof(
    { weight: 5, arbitrary: fc.constantFrom(...COMPARISONS, ...further) },
    fc.constantFrom(...NULL_TESTS),
  );
  return fc
    .tuple(
      operator,
      fc.array(fc.option(values, { freq: 12 }), { maxLength: 3, minLength: 1 }),
      fc.constantFrom(true, true, false),
    )
    .map(([operator, list, ignoreCase]) => ({
      field,
      operator,
      value: operator === 'in' ? list : (list[0] ?? (MATCHES.includes(operator) ? '' : null)),
      ignoreCase,
    }));
}

const condition = fc.oneof(
  { weight: 6, arbitrary: conditionOn('customer', piecesOf(TEXTS), MATCHES) },
  conditionOn('employee.name', piecesOf(NAMES), MATCHES),
  conditionOn('freight', fc.constantFrom(...FREIGHTS, 1e21)),
  conditionOn('quantity', fc.constantFrom(-1, 1, 2, 3e9)),
  conditionOn('shipped', fc.boolean()),
  conditionOn('orderDate', fc.constantFrom(...DATES)),
);
const composite = (child: fc.Arbitrary<unknown>) =>
  fc.record({ logic: fc.constantFrom('and', 'or'), filters: fc.array(child, { maxLength: 3 }) });

// `customer` is left out of these, since each database orders its texts by its own collation.
const field = fc.constantFrom(
  'id',
  'country',
  'freight',
  'quantity',
  'shipped',
  'orderDate',
  'employee.name',
);
const dir = fc.constantFrom('asc', 'desc');
const aggregates = fc.array(
  fc.oneof(
    fc.record({ field, aggregate: fc.constantFrom('count', 'min', 'max') }),
    fc.record({
      field: fc.constantFrom('freight', 'quantity'),
      aggregate: fc.constantFrom('sum', 'average'),
    }),
  ),
  { maxLength: 3 },
);

export const requests = fc.record({
  filter: composite(fc.oneof({ weight: 3, arbitrary: condition }, composite(condition))),
  sort: fc.array(fc.record({ field, dir }), { maxLength: 2 }),
  group: fc.array(fc.record({ field, dir, aggregates }), { maxLength: 3 }),
  aggregates,
  skip: fc.constantFrom(0, 0, 1, 7, 40),
  take: fc.constantFrom(0, 1, 5, 20),
  groupPaging: fc.constantFrom(false, false, false, true),
}) as fc.Arbitrary<DataSourceRequestInit>;

/** SQL must answer whatever the array engine answers. */
export function agreementSuite(name: DatabaseName) {
  const { engines } = useOrders(name, rows);
  const listed = (init: DataSourceRequestInit) => request({ ...init, fields: ORDER_FIELDS });

  describe.each(SQL_ENGINES)('%s', (engine) => {
    it('agrees with an array on random requests', { timeout: 600_000 }, async () => {
      const agrees = async (init: DataSourceRequestInit) => {
        expect(summarize(await engines[engine](listed(init)))).toEqual(
          summarize(await engines.array(listed(init))),
        );
      };
      await fc.assert(fc.asyncProperty(requests, agrees), seeded(/drizzle|kysely/.test(engine) ? 40 : 100));
    });

    it('keeps apart the groups of texts that a collation takes for equal', async () => {
      const groupsOf = async (run: typeof engines.knex, groupPaging: boolean) => {
        const group = [{ ...by('customer'), aggregates: [{ field: 'id', aggregate: 'sum' as const }] }];
        const { groups } = summarize(await run(listed({ group, groupPaging })));
        return groups.map((one: unknown) => JSON.stringify(one)).sort();
      };
      for (const groupPaging of [false, true]) {
        const groups = await groupsOf(engines[engine], groupPaging);
        expect(groups).toHaveLength(TEXTS.length + 1);
        expect(groups).toEqual(await groupsOf(engines.array, groupPaging));
      }
    });
  });

  // The servers' suite has the time to try the other libraries' parameters too.
  const further = name === 'sqlite' ? [] : (['drizzle', 'kysely'] as const);
  describe.each(['array', 'repository', 'knex', ...further] as const)('text on %s', (engine) => {
    it.each([
      ['café élan', ['Café Élan', 'CAFÉ ÉLAN']],
      ['ACME', ['acme', 'ACME', 'Acme']],
      ['οδος', ['ΟΔΟΣ', 'οδος']],
      ['Съешь же ещё этих булок', ['СЪЕШЬ ЖЕ ЕЩЁ ЭТИХ БУЛОК', 'съешь же ещё этих булок']],
      ['IZMIR', ['İzmir', 'izmir']],
      ['straße', ['STRAẞE', 'Straße']],
      ['თბილისი', ['ᲗᲑᲘᲚᲘᲡᲘ', 'თბილისი']],
      ['ᏣᎳᎩ', ['ᏣᎳᎩ', 'ꮳꮃꭹ']],
      ['𐐨𐐁', ['𐐀𐐁', '𐐨𐐩']],
      ['🚀', ['🚀']],
      ['', ['']],
    ])('takes %j to equal %j', async (value, equals) => {
      const { Data } = await engines[engine](listed(where('customer', 'eq', value)));
      expect([...new Set(Data.map((row: any) => row.customer))]).toEqual(equals);
    });

    it.each([
      ['%', '100%'],
      ['_', 'a_b'],
      ['\\', 'a\\b'],
      ['!', 'a!b'],
      ['*', 'a*b'],
      ['?', 'a?b'],
      ['[', '[ab]'],
    ])('takes %s for a plain character', async (value, only) => {
      const { Data } = await engines[engine](listed(where('customer', 'contains', value)));
      expect(Data.map((row: any) => row.customer)).toEqual([only, only]);
    });

    it('runs the largest filters that the limits allow', async () => {
      const everyLetter = Array.from({ length: 0x20000 }, (_, point) => String.fromCodePoint(point))
        .filter((letter) => letter.toLowerCase() !== letter)
        .join('');
      const many = Array.from({ length: 500 }, (_, index) => ({
        field: 'customer',
        operator: 'neq' as const,
        value: `é${index}`,
      }));
      let deep: any = where('customer', 'lt', everyLetter).filter;
      for (let depth = 1; depth < 32; depth++)
        deep = { logic: depth % 2 ? 'or' : 'and', filters: [deep, many[depth]] };
      for (const init of [
        { filter: { logic: 'and' as const, filters: many } },
        { filter: deep },
        where('customer', 'doesnotcontain', everyLetter),
        where(
          'id',
          'in',
          Array.from({ length: 10_000 }, (_, index) => index * 2),
        ),
      ]) {
        expect(idsOf(await engines[engine](listed(init)))).toEqual(idsOf(await engines.array(listed(init))));
      }
    });
  });
}
