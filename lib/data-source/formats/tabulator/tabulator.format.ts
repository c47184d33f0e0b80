import { isBlank, memberOf } from '../../request/reading.js';
import { rootFilter } from '../field-filters.js';
import { flatRows } from '../flat-rows.js';
import type { GridFormat } from '../grid-format.js';
import { readFilters } from './filter.reader.js';

/** Tabulator with remote paging, sorting and filtering. */
export const tabulatorFormat: GridFormat = {
  readsByFieldType: true,
  sizeKey: 'size',

  read(input) {
    const { find, reading } = input;
    const isUnpaged = isBlank(find('page'));
    const asksForAll = isUnpaged || String(find('size').input?.value) === 'true';
    const take = asksForAll ? undefined : reading.count(find('size'), 1);
    const sort = reading
      .objects(find('sort'))
      .flatMap((entry) => reading.order(memberOf(entry, 'field'), memberOf(entry, 'dir')) ?? []);
    return {
      take,
      skip: reading.skipTo(find('page'), 1, take),
      // The last entry leads.
      sort: sort.reverse(),
      filter: rootFilter(readFilters(find('filter'), input)),
      reply: { isUnpaged },
    };
  },

  write(outcome, { take, reply }, errors) {
    const [data, { total }] = [flatRows(outcome, errors), outcome];
    if (reply?.isUnpaged) return data;
    return { data, last_page: take ? Math.max(1, Math.ceil(total / take)) : 1, last_row: total };
  },
};
