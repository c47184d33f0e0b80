import { descend, type Input } from '../../binding/input/input.js';
import { memberNamed, membersOfKey } from '../../binding/plan/keys.js';
import { FieldPath } from '../../binding/read/field-path.js';
import { intType } from '../../models/types/number.types.js';
import { BOOLEAN } from '../fields/field.js';
import type { DataSourceRequestInit } from './data-source-request.js';
import { readFilter } from './filter.reader.js';
import { readAggregates, readGroups, readSort } from './list.readers.js';
import type { Posted, Reading } from './reading.js';

type Finder = (layers: readonly Input[]) => Posted;

type State = Omit<DataSourceRequestInit, 'format'>;

/** Reads the protocol's keys, under a prefix, from the first source that has each. */
export function requestReader(prefix: string): (layers: readonly Input[], reading: Reading) => State {
  const finder = (key: string): Finder => finderOf(prefix + key);
  const find = {
    skip: finder('skip'),
    take: finder('take'),
    page: finder('page'),
    pageSize: finder('pageSize'),
    sort: finder('sort'),
    filter: finder('filter'),
    group: finder('group'),
    aggregate: finder('aggregate'),
    aggregates: finder('aggregates'),
    groupPaging: finder('groupPaging'),
    caseSensitiveFilter: finder('caseSensitiveFilter'),
  };
  return (layers, reading) => {
    const page = readCount(find.page(layers), 1, reading) ?? 1;
    const pageSize = readCount(find.pageSize(layers), 0, reading);
    const take = readCount(find.take(layers), 0, reading) ?? pageSize;
    const skip = readCount(find.skip(layers), 0, reading) ?? (take ? (page - 1) * (pageSize || take) : 0);
    if (!Number.isSafeInteger(skip)) reading.problems.add(find.page(layers), 'is too large');

    reading.ignoresCase = !reading.scalar<boolean>(find.caseSensitiveFilter(layers), BOOLEAN);
    // A client's own state, posted as it stands, has the plural.
    const aggregates = [find.aggregate, find.aggregates].flatMap((one) =>
      readAggregates(one(layers), reading),
    );
    return {
      skip,
      take,
      aggregates,
      sort: readSort(find.sort(layers), reading),
      group: readGroups(find.group(layers), aggregates, reading),
      groupPaging: reading.scalar<boolean>(find.groupPaging(layers), BOOLEAN),
      filter: readFilter(find.filter(layers), reading),
    };
  };
}

function finderOf(key: string): Finder {
  const path = FieldPath.named(key);
  // A form splits a prefix such as `orders.` into a path, and JSON does not.
  const [whole, members] = [memberNamed(key), membersOfKey(key)];
  return (layers) => {
    for (const layer of layers) {
      const input = layer.member(whole) ?? descend(layer, members);
      if (input) return { input, path };
    }
    return { input: undefined, path };
  };
}

function readCount(posted: Posted, min: number, reading: Reading): number | undefined {
  const count = reading.scalar<number>(posted, intType);
  return count !== undefined && count < min ? reading.refuse(posted, `must be at least ${min}`) : count;
}
