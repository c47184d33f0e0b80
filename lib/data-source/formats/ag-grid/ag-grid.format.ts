import { quote } from '../../../core/invalid-input.js';
import { BOOLEAN, TEXT } from '../../fields/field.js';
import type { SortDescriptor } from '../../request/descriptors.js';
import { memberOf, type Posted, type Reading } from '../../request/reading.js';
import { flatRows } from '../flat-rows.js';
import type { GridFormat } from '../grid-format.js';
import { readFilterModel } from './filter-model.reader.js';

/** AG Grid's infinite row model, whose `getRows` posts its parameters. */
export const agGridFormat: GridFormat = {
  readsByFieldType: true,
  sizeKey: 'endRow',

  read(input) {
    const { find, reading } = input;
    // The server-side row model would take plain rows for the groups that it asked for.
    if (reading.objects(find('rowGroupCols')).length > 0)
      reading.problems.add(find('rowGroupCols'), 'must be empty, since rows cannot be grouped');
    if (reading.scalar<boolean>(find('pivotMode'), BOOLEAN))
      reading.problems.add(find('pivotMode'), 'must be false, since rows cannot be pivoted');

    const skip = reading.count(find('startRow'), 0) ?? 0;
    const end = reading.count(find('endRow'), skip + 1);
    const sort = reading.objects(find('sortModel')).flatMap((entry) => readSort(entry, reading) ?? []);
    return { skip, take: end && end - skip, sort, filter: readFilterModel(input) };
  },

  write: (outcome, _request, errors) => ({ rowData: flatRows(outcome, errors), rowCount: outcome.total }),
};

function readSort(entry: Posted, reading: Reading): SortDescriptor | undefined {
  const type = reading.scalar<string>(memberOf(entry, 'type'), TEXT) ?? 'default';
  if (type === 'default') return reading.order(memberOf(entry, 'colId'), memberOf(entry, 'sort'));
  return reading.problems.add(memberOf(entry, 'type'), `must be default, but ${quote(type)} was sent`);
}
