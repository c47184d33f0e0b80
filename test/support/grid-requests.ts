import {
  DataSourceRequest,
  type DataSourceRequestInit,
  type FilterDescriptor,
  type FilterOperator,
} from 'nestjs-mvc-kit';
import { expect } from 'vitest';

export const request = (init: DataSourceRequestInit = {}) => new DataSourceRequest(init);

export const where = (
  field: string,
  operator: FilterOperator,
  value?: FilterDescriptor['value'],
  ignoreCase?: boolean,
) => ({
  filter: { logic: 'and' as const, filters: [{ field, operator, value, ignoreCase }] },
});

export const by = (field: string, dir: 'asc' | 'desc' = 'asc') => ({ field, dir });

export const aggregatesOf = (field: string, ...names: ('sum' | 'count' | 'average' | 'min' | 'max')[]) =>
  names.map((aggregate) => ({ field, aggregate }));

export const idsOf = (result: { Data: any[] }) => result.Data.map((row) => row.id);

export const keysOf = (result: { Data: any[] }) => result.Data.map((group) => group.Key);

export const valuesOf = (result: { AggregateResults: any[] | null }) =>
  result.AggregateResults?.map(({ Value }) => Value);

/** The messages of the 400 that `run` must end in. */
export async function refusalOf(run: () => unknown): Promise<string> {
  const error = await (async () => run())().then(
    () => undefined,
    (thrown) => thrown,
  );
  expect(error?.getStatus?.(), String(error)).toBe(400);
  return error.getResponse().message.join('\n');
}
