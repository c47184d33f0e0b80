import { quote } from '../../../core/invalid-input.js';
import { BOOLEAN, TEXT } from '../../fields/field.js';
import type { CompositeFilterDescriptor, FilterDescriptor, FilterNode } from '../../request/descriptors.js';
import { FilterParser } from './filter.parser.js';
import { operatorNamed, takesValue } from '../../request/operators.js';
import { postedAt } from '../../request/origin.js';
import { isBlank, memberOf, type Posted, type Reading } from '../../request/reading.js';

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
  const logic = reading.logic(memberOf(posted, 'logic'));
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
  if (operator === 'in') descriptor.value = reading.values(value);
  else if (takesValue(operator)) descriptor.value = reading.value(value);
  const ignoresCase = reading.scalar<boolean>(memberOf(posted, 'ignoreCase'), BOOLEAN) ?? reading.ignoresCase;
  if (!ignoresCase) descriptor.ignoreCase = false;
  return postedAt(descriptor, (part) => ({ path: posted.path.property(part) }));
}
