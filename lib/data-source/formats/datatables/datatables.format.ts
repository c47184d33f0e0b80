import { quote } from '../../../core/invalid-input.js';
import type { ReplyState } from '../../request/data-source-request.js';
import type { SortDescriptor } from '../../request/descriptors.js';
import { isBlank, memberOf, type Posted } from '../../request/reading.js';
import { rootFilter } from '../field-filters.js';
import { flatRows } from '../flat-rows.js';
import type { GridFormat, GridInput } from '../grid-format.js';
import { withCells } from './cells.js';
import { readColumnControl } from './column-control.reader.js';
import { type Column, columnAt, labelOf, readColumns } from './columns.js';
import { SearchReader } from './search.reader.js';

/** DataTables 1.13 to 3 with `serverSide: true`, and its ColumnControl extension. */
export const dataTablesFormat: GridFormat = {
  readsByFieldType: true,
  countsUnfiltered: true,
  sizeKey: 'length',

  read(input) {
    const { find, reading } = input;
    if (isBlank(find('draw')))
      reading.problems.stop(
        find('draw'),
        "is required. If the grid sends JSON, set its ajax.contentType to 'application/json'",
      );
    const columns = readColumns(input);
    const searches = new SearchReader(input, columns);
    const filters = columns.flatMap((column) => [
      ...searches.ofColumn(column),
      ...readColumnControl(column, searches, reading),
    ]);
    return {
      skip: reading.count(find('start'), 0),
      take: reading.pageSize(find('length')),
      sort: reading.objects(find('order')).flatMap((entry) => readOrder(entry, columns, input) ?? []),
      filter: rootFilter([...searches.ofTable(), ...filters]),
      reply: { draw: reading.count(find('draw'), 0), cells: cellsOf(columns, input) },
    };
  },

  write(outcome, { reply: { draw = 0, cells = [] } = {} }, errors) {
    // The grid shows the error of a 200, and not the body of a 400.
    if (errors)
      return {
        draw,
        recordsTotal: 0,
        recordsFiltered: 0,
        data: [],
        error: Object.values(errors).flat().join('\n'),
      };
    const { total, unfilteredTotal = total } = outcome;
    return {
      draw,
      recordsTotal: unfilteredTotal,
      recordsFiltered: total,
      data: withCells(flatRows(outcome), cells),
    };
  },
};

function readOrder(entry: Posted, columns: readonly Column[], input: GridInput): SortDescriptor | undefined {
  const index = memberOf(entry, 'column');
  const column = columnAt(index, columns, input);
  // The grid's default order is its first column, even if that holds only buttons.
  if (!column || column.data + column.name === '') return undefined;
  if (column.field) return input.reading.orderBy(column.field.name, index, memberOf(entry, 'dir'));
  return input.reading.problems.add(index, `names the unknown field ${quote(labelOf(column))}`);
}

/** Where the grid will look for each cell: under the field's own name, or at an index. */
function cellsOf(columns: readonly Column[], { reading, fields }: GridInput): ReplyState['cells'] {
  return columns.flatMap(({ posted, data, field }) => {
    if (data === '' || data === 'function') return [];
    if (/^\d+$/.test(data)) reading.checkLength(Number(data), memberOf(posted, 'data'));
    else if (!fields.find(data.replaceAll('\\.', '.'))) return [{ data }];
    return [{ data, field: field?.name }];
  });
}
