import 'reflect-metadata';
import { createRequire } from 'node:module';
import { DataSourceRequest, type DataSourceRequestInit, Int, toDataSourceResult } from 'nestjs-mvc-kit';
import { compare, inProcess } from './support/compare.js';

/** Kendo's data layer needs no DOM, but its bundle touches one while it loads. */
function loadKendo() {
  const inert: unknown = new Proxy(function () {}, {
    get: (_target, key) => (key === Symbol.toPrimitive ? () => '' : inert),
    apply: () => inert,
    construct: () => inert as object,
  });
  const helpers = {
    extend: (...objects: unknown[]) => Object.assign(...(objects.filter((one) => one !== true) as [object])),
    map: (items: unknown[], map: (item: unknown) => unknown) => items.flatMap((item) => map(item) ?? []),
    grep: (items: unknown[], test: (item: unknown) => boolean) => items.filter(test),
    isEmptyObject: (object = {}) => Object.keys(object).length === 0,
    isPlainObject: (value: unknown) => value?.constructor === Object,
  };
  const jQuery = new Proxy(
    Object.assign(function () {}, helpers),
    {
      get: (target, key) => Reflect.get(target, key) ?? inert,
      apply: () => inert,
      construct: () => inert as object,
    },
  );
  const browser = {
    window: globalThis,
    document: inert,
    HTMLElement: class {},
    navigator: { userAgent: '', platform: '' },
  };
  for (const [name, value] of Object.entries({ ...browser, jQuery, $: jQuery }))
    Object.defineProperty(globalThis, name, { value, configurable: true, writable: true });
  createRequire(import.meta.url)('kendo-ui-core/js/kendo.data.js');
  return Reflect.get(globalThis, 'kendo');
}

const { Query } = loadKendo().data;
const NAMES = [
  'Acme',
  'Café Élan',
  'Müller GmbH',
  'Northwind',
  'Zebra Trading',
  'Macmillan',
  'Ocean Freight',
];
const rows = Array.from({ length: 100_000 }, (_, index) => ({
  id: index + 1,
  customer: `${NAMES[index % NAMES.length]} ${(index * 31) % 997}`,
  freight: ((index * 7919) % 100_003) / 100,
  quantity: (index * 13) % 25,
}));
const fields = { id: Int, customer: String, freight: Number, quantity: Int };

const STATES: Record<string, DataSourceRequestInit> = {
  'text and number filter, number sort': {
    filter: {
      logic: 'and',
      filters: [
        { field: 'customer', operator: 'contains', value: 'AC' },
        { field: 'quantity', operator: 'gte', value: 5 },
      ],
    },
    sort: [{ field: 'freight', dir: 'desc' }],
  },
  'number filter, text sort': {
    filter: { logic: 'and', filters: [{ field: 'quantity', operator: 'gte', value: 12 }] },
    sort: [{ field: 'customer', dir: 'asc' }],
  },
};

for (const [name, state] of Object.entries(STATES)) {
  const page = { ...state, skip: 0, take: 20 };
  for (const [label, list] of [
    ['listed', { fields }],
    ['unlisted', {}],
  ] as const) {
    const request = new DataSourceRequest({ ...page, ...list });
    await compare({
      name: `100,000 rows, ${name}, ${label} fields`,
      peerName: 'Query.process',
      target: 4,
      rounds: 5,
      ours: inProcess(
        () => toDataSourceResult(rows, request),
        ({ Data, Total }) => [Data, Total],
      ),
      peer: inProcess(
        () => Query.process(rows, page),
        ({ data, total }) => [data, total],
      ),
    });
  }
}
