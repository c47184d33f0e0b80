import type { Field } from '../../fields/field.js';
import { isBlank, memberOf, type Posted } from '../../request/reading.js';
import { FieldFilters, hitInAny, join, type MaybeFilter, rootFilter } from '../field-filters.js';
import { flatRows } from '../flat-rows.js';
import type { GridFormat, GridInput, RequestState } from '../grid-format.js';
import { readFilterItem } from './filter-item.reader.js';

/** MUI X Data Grid, whose `dataSource.getRows` posts its parameters. */
export const muiFormat: GridFormat = {
  readsByFieldType: true,
  sizeKey: 'end',

  read(input) {
    const { find, reading } = input;
    if (reading.values(find('groupKeys')).length > 0)
      reading.problems.add(find('groupKeys'), 'must be empty, since rows cannot be grouped');
    const sort = reading.objects(find('sortModel')).flatMap((entry) => {
      const direction = memberOf(entry, 'sort');
      return (!isBlank(direction) && reading.order(memberOf(entry, 'field'), direction)) || [];
    });
    const model = reading.object(find('filterModel'));
    const items = reading.objects(memberOf(model, 'items')).map((item) => readFilterItem(item, input));
    const logic = reading.logic(memberOf(model, 'logicOperator'));
    return {
      ...readRange(input),
      sort,
      filter: rootFilter([join(logic, items), readQuickFilter(model, input)]),
    };
  },

  write: (outcome, _request, errors) => ({ rows: flatRows(outcome, errors), rowCount: outcome.total }),
};

function readRange({ find, reading }: GridInput): RequestState {
  if (isBlank(find('start')) && isBlank(find('end'))) {
    const model = reading.object(find('paginationModel'));
    const take = reading.pageSize(memberOf(model, 'pageSize'));
    return { take, skip: reading.skipTo(memberOf(model, 'page'), 0, take) };
  }
  const skip = reading.count(find('start'), 0) ?? 0;
  // A page size of -1, for all rows, makes `end` negative.
  const end = Number(find('end').input?.value) < 0 ? undefined : reading.count(find('end'), skip);
  return { skip, take: end === undefined ? undefined : end - skip + 1 };
}

/** The grid names no columns for its quick filter. */
function readQuickFilter(model: Posted, { reading, fields }: GridInput): MaybeFilter {
  const posted = memberOf(model, 'quickFilterValues');
  const words = reading.values(posted).filter((value) => value !== null && value !== '');
  const filtersOf = (field: Field): FieldFilters => new FieldFilters(field, posted, reading);
  const searched = fields.searched ?? fields.all.filter(({ kind }) => kind === 'text' || kind === 'number');
  return join(
    reading.logic(memberOf(model, 'quickFilterLogicOperator')),
    words.map((word) => hitInAny(String(word), searched.map(filtersOf), filtersOf(fields.all[0] as Field))),
  );
}
