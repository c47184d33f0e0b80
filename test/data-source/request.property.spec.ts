import { Controller, HttpCode, Post } from '@nestjs/common';
import fc from 'fast-check';
import { BindDataSourceRequest, type DataSourceRequest, toDataSourceResult } from 'nestjs-mvc-kit';
import { expect, it } from 'vitest';
import { useApp } from '../support/app.js';
import { seeded } from '../support/property.js';

const rows = [{ id: 1, name: 'a', at: new Date(0), none: null }];

@Controller()
class RowsController {
  @Post()
  @HttpCode(200)
  read(@BindDataSourceRequest() request: DataSourceRequest) {
    return { filter: request.filter, result: toDataSourceResult(rows, request) };
  }
}

const app = useApp('fastify', { controllers: [RowsController] });

it('reads back any text that a client quotes', async () => {
  const texts = fc.string({ unit: fc.constantFrom(..."'~(),\\ aé🚀", '~and~', 'datetime') });
  const survives = async (value: string) => {
    const { body } = await app.send('/', {
      json: { filter: `(name~eq~'${value.replaceAll("'", "''")}'~and~id~eq~1)` },
    });
    expect(body.filter.filters.map((one: any) => one.value)).toEqual([value, 1]);
  };
  await fc.assert(fc.asyncProperty(texts, survives), seeded(100));
});

it('answers any request with a result or a 400', async () => {
  const words = [
    'id',
    'name',
    'at',
    'none',
    'none.x',
    'toString',
    'eq',
    'in',
    'contains',
    'isnull',
    'and',
    'or',
    'sum',
    'min',
    'asc',
  ];
  const text = fc.string({
    unit: fc.constantFrom(...words, ..."~~~~()',-1", 'null', "datetime'"),
    maxLength: 9,
  });
  const key = fc.constantFrom(
    'field',
    'operator',
    'value',
    'logic',
    'filters',
    'dir',
    'aggregate',
    'aggregates',
    'ignoreCase',
  );
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 4 },
      fc.constantFrom<unknown>(...words, null, true, 1.5, ''),
      text,
      fc.array(tie('value'), { maxLength: 2 }),
      fc.dictionary(key, tie('value')),
    ),
  }));
  const condition = fc.record({
    field: fc.constantFrom(...words.slice(0, 6)),
    operator: fc.constantFrom(...words.slice(6, 10)),
    value,
  });
  const body = fc.dictionary(
    fc.constantFrom('filter', 'sort', 'group', 'aggregate', 'take', 'groupPaging'),
    fc.oneof(value, condition),
    { maxKeys: 2 },
  );
  const isAnswered = async (json: unknown) => {
    expect([200, 400]).toContain((await app.send('/', { json })).status);
  };
  await fc.assert(fc.asyncProperty(body, isAnswered), seeded(400));
});
