import { BOOLEAN } from '../../fields/field.js';
import type { GridInput, RequestState } from '../grid-format.js';
import { readFilter } from './filter.reader.js';
import { readAggregates, readGroups, readSort } from './list.readers.js';

/** Reads what a Kendo DataSource sends, in any of its dialects. */
export function readKendoRequest({ find, reading }: GridInput): RequestState {
  const page = reading.count(find('page'), 1) ?? 1;
  const pageSize = reading.count(find('pageSize'), 0);
  const take = reading.count(find('take'), 0) ?? pageSize;
  const skip = reading.count(find('skip'), 0) ?? (take ? (page - 1) * (pageSize || take) : 0);
  if (!Number.isSafeInteger(skip)) reading.problems.add(find('page'), 'is too large');

  reading.ignoresCase = !reading.scalar<boolean>(find('caseSensitiveFilter'), BOOLEAN);
  // An app that posts the grid's state object as it is sends `aggregates`, in the plural.
  const aggregates = ['aggregate', 'aggregates'].flatMap((key) => readAggregates(find(key), reading));
  return {
    skip,
    take,
    aggregates,
    sort: readSort(find('sort'), reading),
    group: readGroups(find('group'), aggregates, reading),
    groupPaging: reading.scalar<boolean>(find('groupPaging'), BOOLEAN),
    filter: readFilter(find('filter'), reading),
  };
}
