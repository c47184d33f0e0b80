import { listLengthOf } from '../../binding/input/input.js';
import { enumOf } from '../../models/types/binding-type.js';
import { quote } from '../../core/invalid-input.js';
import { BOOLEAN, scalarOf, TEXT } from '../fields/field.js';
import type { CompositeFilterDescriptor, FilterDescriptor, FilterNode, FilterValue } from './descriptors.js';
import { FilterParser } from './filter.parser.js';
import { operatorNamed, takesValue } from './operators.js';
import { postedAt } from './origin.js';
import { isBlank, memberOf, type Posted, type Reading } from './reading.js';

const LOGIC = scalarOf(enumOf(['and', 'or']));
const SIMPLE_TYPES = ['string', 'number', 'boolean'];

/** Reads a filter in any dialect. Undefined if it holds no condition. */
export function readFilter(posted: Posted, reading: Reading): CompositeFilterDescriptor | undefined {
  const text = reading.mvcText(posted);
  const nodes = text ? [new FilterParser(text, posted.path, reading).parse()] : readNodes(posted, 1, reading);
  const filters = nodes.filter((node) => node !== undefined);
  const [first] = filters;
  if (filters.length === 1 && first && 'logic' in first) return first;
  return first && { logic: 'and', filters };
}

function readNodes(posted: Posted, depth: number, reading: Reading): FilterNode[] {
  return reading.objects(posted).flatMap((node) => readNode(node, depth, reading) ?? []);
}

function readNode(posted: Posted, depth: number, reading: Reading): FilterNode | undefined {
  const children = memberOf(posted, 'filters');
  if (isBlank(children)) return readCondition(posted, reading);
  reading.checkDepth(depth, posted);
  const logic = reading.scalar<'and' | 'or'>(memberOf(posted, 'logic'), LOGIC) ?? 'and';
  const filters = readNodes(children, depth + 1, reading);
  return filters.length > 0 ? { logic, filters } : undefined;
}

function readCondition(posted: Posted, reading: Reading): FilterDescriptor | undefined {
  const field = reading.scalar<string>(memberOf(posted, 'field'), TEXT);
  // An empty group, or a row of the filter menu with no field yet. The mvc transports leave both out.
  if (field === undefined) return undefined;
  reading.countCondition(posted);
  const name = reading.scalar<string>(memberOf(posted, 'operator'), TEXT) ?? 'eq';
  const operator = operatorNamed(name);
  if (!operator)
    return reading.problems.add(memberOf(posted, 'operator'), `names the unknown operator ${quote(name)}`);

  const descriptor: FilterDescriptor = { field, operator };
  const value = memberOf(posted, 'value');
  if (operator === 'in') descriptor.value = readList(value, reading);
  else if (takesValue(operator)) descriptor.value = readValue(value, reading);
  const ignoresCase = reading.scalar<boolean>(memberOf(posted, 'ignoreCase'), BOOLEAN) ?? reading.ignoresCase;
  if (!ignoresCase) descriptor.ignoreCase = false;
  return postedAt(descriptor, (part) => ({ path: posted.path.property(part) }));
}

function readList(posted: Posted, reading: Reading): FilterValue[] {
  const { input, path } = posted;
  if (!input || input.value === null) return [];
  reading.checkListValues(listLengthOf(input) ?? 0, posted);
  const items = input.items(true);
  const isList = items && (items.length > 0 || !input.hasMembers);
  return (isList ? items : [{ label: undefined, input }]).map((item) => {
    reading.countListValue(posted);
    return readValue({ input: item.input, path: path.item(item.label) }, reading);
  });
}

function readValue(posted: Posted, reading: Reading): FilterValue {
  const { input } = posted;
  if (!input || input.value === null) return null;
  const isRepeated = (listLengthOf(input) ?? input.items(true)?.length ?? 0) > 1;
  if (isRepeated) reading.problems.add(posted, 'must be a single value, since only "in" takes a list');
  else if (SIMPLE_TYPES.includes(typeof input.value)) return input.value as FilterValue;
  else reading.refuse(posted, 'must be text, a number or a boolean');
  return null;
}
