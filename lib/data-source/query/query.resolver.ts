import { ModelState } from '../../binding/contracts/model-state.js';
import { FieldPath } from '../../binding/read/field-path.js';
import { Refusal } from '../../models/types/scalar-type.js';
import { quote } from '../../core/invalid-input.js';
import type { FieldList } from '../fields/field-list.js';
import { type Field, FIELD_USES, type FieldUse } from '../fields/field.js';
import { GRID_FORMATS } from '../formats/formats.js';
import type { AnyRequest } from '../request/data-source-request.js';
import {
  AGGREGATE_FUNCTIONS,
  type AggregateDescriptor,
  type AggregateFunction,
  type FilterDescriptor,
  type FilterNode,
  type FilterValue,
  type SortDescriptor,
} from '../request/descriptors.js';
import { operatorNamed, takesValue } from '../request/operators.js';
import { placeOf, Problems } from '../request/origin.js';
import { conditionOf, testOf, usesOf } from './condition.js';
import { toOperand } from './operand.js';
import { type Aggregate, type Condition, type Filter, isTextMatch, type Order, type Query } from './query.js';

const AGGREGATE_USES: Record<AggregateFunction, FieldUse[]> = {
  count: [],
  sum: ['sum'],
  average: ['sum'],
  min: ['order', 'extreme'],
  max: ['order', 'extreme'],
};

/** An engine's fields. */
export interface FieldSource<F extends Field> {
  /** A field that the app named. Undefined if it holds objects, as a row class's property may. */
  listed(field: Field): F | undefined;
  /** A field that a client names where there is no list. Undefined unless the rows show it anyway. */
  shown(name: string): F | undefined;
}

/** Checks a request against an engine's fields. Throws a 400 that names everything that is wrong. */
export function resolveQuery<F extends Field>(request: AnyRequest, source: FieldSource<F>): Query<F> {
  const list = request.fieldList?.list;
  const known = new Map<string, F | undefined>();
  const find = (name: string): F | undefined => {
    if (!known.has(name)) {
      const listed = list?.find(name);
      known.set(name, list ? listed && source.listed(listed) : source.shown(name));
    }
    return known.get(name);
  };
  const problems = new Problems(new ModelState());
  const query = new QueryResolver(request, find, problems).resolve();
  problems.throwIfAny();
  return query;
}

/** Checks a request against its list while it is bound, and gives each filter value its field's type. */
export function typeValues(request: AnyRequest, list: FieldList, problems: Problems): void {
  const store = (descriptor: FilterDescriptor, values: FilterValue[]): void => {
    descriptor.value = descriptor.operator === 'in' ? values : values[0];
  };
  new QueryResolver(request, (name) => list.find(name), problems, store).resolve();
}

/** Trusts nothing in a request, since a handler may have changed it and its words end up choosing SQL. */
class QueryResolver<F extends Field> {
  constructor(
    private readonly request: AnyRequest,
    private readonly find: (name: string) => F | undefined,
    private readonly problems: Problems,
    private readonly onValues?: (descriptor: FilterDescriptor, values: FilterValue[]) => void,
  ) {}

  resolve(): Query<F> {
    const { filter, group, sort, aggregates, groupPaging, maxRows } = this.request;
    const { countsUnfiltered = false, sizeKey } = GRID_FORMATS[this.request.format];
    return {
      filter: filter && this.filter(filter),
      levels: group.flatMap((level) => {
        const order = this.order(level, 'group');
        const own = this.aggregates(level.aggregates ?? []);
        return order ? { ...order, member: level.field, aggregates: own } : [];
      }),
      sort: sort.flatMap((order) => this.order(order, 'sort') ?? []),
      aggregates: this.aggregates(aggregates),
      skip: this.count('skip'),
      take: this.count('take') || Infinity,
      pagesGroups: groupPaging && group.length > 0,
      maxRows,
      countsUnfiltered: countsUnfiltered && filter !== undefined,
      sizeKey,
    };
  }

  private count(key: 'skip' | 'take'): number {
    const count = this.request[key] ?? 0;
    if (!Number.isSafeInteger(count) || count < 0)
      this.problems.add({ path: FieldPath.named(key) }, 'must be a whole number from 0');
    return count;
  }

  private field(descriptor: { field: string }, key: string): F | undefined {
    const field = this.find(descriptor.field);
    if (field && (!field.isMany || key === 'filter')) return field;
    const name = quote(descriptor.field);
    const reason = field ? `names ${name}, of which a row has many` : `names the unknown field ${name}`;
    return this.problems.add(placeOf(descriptor, 'field', key), reason);
  }

  /** Reports the first of these uses that the field's engine cannot honour. */
  private checkUses(field: F, uses: readonly FieldUse[], descriptor: { field: string }, key: string): void {
    const use = uses.find((one) => field.refusals?.[one]);
    if (!use) return;
    const reason = `cannot ${FIELD_USES[use]} ${quote(descriptor.field)}: ${field.refusals?.[use]}`;
    this.problems.add(placeOf(descriptor, 'field', key), reason);
  }

  private order(descriptor: SortDescriptor, key: string): Order<F> | undefined {
    const field = this.field(descriptor, key);
    if (field) this.checkUses(field, ['order'], descriptor, key);
    return field && { field, isDescending: descriptor.dir === 'desc' };
  }

  private aggregates(descriptors: readonly AggregateDescriptor[]): Aggregate<F>[] {
    const distinct = new Map<string, Aggregate<F>>();
    for (const descriptor of descriptors) {
      const { field: member, aggregate: name } = descriptor;
      const field = this.field(descriptor, 'aggregate');
      if (!field) continue;
      const needsNumbers = name === 'sum' || name === 'average';
      if (AGGREGATE_FUNCTIONS.includes(name) && (!needsNumbers || mayBe('number', field))) {
        this.checkUses(field, AGGREGATE_USES[name], descriptor, 'aggregate');
        distinct.set(`${name} ${member}`, { field, member, name });
      } else {
        const reason = `cannot take the ${name} of ${quote(member)}, which is not a number`;
        this.problems.add(placeOf(descriptor, 'aggregate', 'aggregate'), reason);
      }
    }
    return [...distinct.values()];
  }

  private filter(node: FilterNode): Filter<F> | undefined {
    if (!('filters' in node)) {
      const condition = this.condition(node);
      if (condition?.field.refusals) this.checkUses(condition.field, usesOf(condition), node, 'filter');
      return condition;
    }
    const filters = node.filters.flatMap((child) => this.filter(child) ?? []);
    return filters.length > 1 ? { logic: node.logic === 'or' ? 'or' : 'and', filters } : filters[0];
  }

  private condition(descriptor: FilterDescriptor): Condition<F> | undefined {
    const refuse = (part: 'operator' | 'value', reason: string): undefined =>
      this.problems.add(placeOf(descriptor, part, 'filter'), reason);
    const name = quote(descriptor.field);
    const field = this.field(descriptor, 'filter');
    const operator = operatorNamed(descriptor.operator);
    if (!operator) return refuse('operator', `names the unknown operator ${quote(descriptor.operator)}`);
    if (!field) return undefined;
    if (!takesValue(operator)) return conditionOf(field, operator, [], false);
    const test = testOf(operator);
    if (isTextMatch(test) && !mayBe('text', field))
      return refuse('operator', `cannot apply ${operator} to ${name}, which is not text`);

    const { format, timeZone } = this.request;
    const { readsByFieldType } = GRID_FORMATS[format];
    const fit = readsByFieldType ? 'kind' : test === 'in' ? 'member' : 'bound';
    const values: FilterValue[] = [];
    for (const sent of operator === 'in' ? [descriptor.value ?? []].flat() : [descriptor.value]) {
      const value = toOperand(sent as FilterValue, field, fit, timeZone);
      if (value instanceof Refusal) return refuse('value', `for ${name} ${value.reason}`);
      if (value === null && isTextMatch(test)) return refuse('value', `for ${name} must be text, not null`);
      values.push(value);
    }
    this.onValues?.(descriptor, values);
    return conditionOf(field, operator, values, descriptor.ignoreCase !== false);
  }
}

function mayBe(kind: Field['kind'], field: Field): boolean {
  return field.kind === kind || field.kind === 'unknown';
}
