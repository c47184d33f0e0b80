import { quote } from '../../core/invalid-input.js';
import { Refusal } from '../../models/types/scalar-type.js';
import type { Field } from '../fields/field.js';
import { toOperand } from '../query/operand.js';
import type {
  CompositeFilterDescriptor,
  FilterDescriptor,
  FilterNode,
  FilterOperator,
  FilterValue,
} from '../request/descriptors.js';
import { type Place, postedAt } from '../request/origin.js';
import type { Reading } from '../request/reading.js';
import { calendarPeriod, type Period } from './periods.js';

/** Undefined is a condition that is dropped. */
export type MaybeFilter = FilterNode | undefined;

/** Where a date lies in relation to a period. Null fails all but `notWithin`. */
export type PeriodTest = 'within' | 'notWithin' | 'outside' | 'before' | 'from' | 'after' | 'through';

/** Joins the filters that are not dropped. A group with none left is dropped in turn. */
export function join(logic: 'and' | 'or', parts: readonly MaybeFilter[]): MaybeFilter {
  const filters = parts.filter((part) => part !== undefined);
  return filters.length > 1 ? { logic, filters } : filters[0];
}

/** A request's whole filter, of which every part must hold. */
export function rootFilter(parts: readonly MaybeFilter[]): CompositeFilterDescriptor | undefined {
  const filters = parts.filter((part) => part !== undefined);
  return filters.length > 0 ? { logic: 'and', filters } : undefined;
}

/** Makes the conditions on one field that grids have in common. Their errors name `at`. */
export class FieldFilters {
  constructor(
    readonly field: Field,
    private readonly at: Place,
    private readonly reading: Reading,
  ) {}

  get isText(): boolean {
    return this.field.kind === 'text';
  }

  get isDate(): boolean {
    return this.field.kind === 'date' || this.field.kind === 'day';
  }

  /** Whether its values compare as numbers do. */
  get isQuantity(): boolean {
    return this.field.kind === 'number' || this.field.kind === 'time';
  }

  /** A condition that ignores letter case. */
  is(operator: FilterOperator, value?: FilterDescriptor['value']): FilterDescriptor {
    this.reading.countCondition(this.at);
    const descriptor = { field: this.field.name, operator, ...(value !== undefined && { value }) };
    return postedAt(descriptor, () => this.at);
  }

  isExactly(operator: FilterOperator, value: FilterDescriptor['value']): FilterDescriptor {
    return Object.assign(this.is(operator, value), { ignoreCase: false });
  }

  isBlank(isBlank = true): FilterNode {
    if (this.isText) return this.is(isBlank ? 'isnullorempty' : 'isnotnullorempty');
    return this.is(isBlank ? 'isnull' : 'isnotnull');
  }

  /** The test that no row passes. */
  none(): FilterNode {
    return this.is('in', []);
  }

  /** The test that every row passes. Unlike a dropped one, it decides an `or`. */
  every(): FilterNode {
    return { logic: 'or', filters: [this.is('isnull'), this.is('isnotnull')] };
  }

  /** Whether a value is of the field's type. A half-typed one is often not. */
  accepts(value: FilterValue): boolean {
    const operand = toOperand(value, this.field, 'kind', this.reading.timeZone);
    return this.isText || (operand !== null && !(operand instanceof Refusal));
  }

  inPeriod(test: PeriodTest, period: Period): MaybeFilter {
    const { start, end } = period;
    switch (test) {
      case 'before':
        return this.is('lt', start);
      case 'from':
        return this.is('gte', start);
      case 'after':
        return end === undefined ? this.is('gt', start) : end ? this.is('gte', end) : this.none();
      case 'through':
        return end === undefined ? this.is('lte', start) : end ? this.is('lt', end) : this.is('isnotnull');
      case 'within':
        if (end === undefined) return this.is('eq', start);
        return join('and', [this.inPeriod('from', period), this.inPeriod('through', period)]);
      case 'outside':
        return join('or', [this.inPeriod('before', period), this.inPeriod('after', period)]);
      case 'notWithin':
        return join('or', [this.is('isnull'), this.inPeriod('outside', period)]);
    }
  }

  /**
   * The rows that a word of a search finds in this field, or with `isNegated` the others.
   * Undefined if the word cannot be a value of the field, so that it finds none.
   */
  hit(word: string, isNegated = false): MaybeFilter {
    if (this.isText) return this.is(isNegated ? 'doesnotcontain' : 'contains', word);
    if (this.isDate) {
      const period = calendarPeriod(word, this.field, this.reading.timeZone);
      return period && this.inPeriod(isNegated ? 'notWithin' : 'within', period);
    }
    // A product code such as `2e1` is not the number 20.
    const spelling = this.field.kind === 'boolean' ? /^(?:true|false)$/i : /^[\d.:+-]+$/;
    const fits = spelling.test(word) && this.accepts(word);
    return fits ? this.is(isNegated ? 'neq' : 'eq', word) : undefined;
  }

  /** Reports an operator that is unknown, or that does not suit the field. */
  refuseOperator(operator: string | undefined, at: Place): undefined {
    if (operator === undefined) return this.reading.problems.add(at, 'is required');
    return this.reading.problems.add(at, `cannot apply ${quote(operator)} to ${quote(this.field.name)}`);
  }
}

/** The rows in which a word of a search hits at least one of these fields. If it can hit none, `anyField` makes the test that no row passes. */
export function hitInAny(word: string, fields: readonly FieldFilters[], anyField: FieldFilters): FilterNode {
  return (
    join(
      'or',
      fields.map((filters) => filters.hit(word)),
    ) ?? anyField.none()
  );
}

/** The entry of a table of operators that a client names. */
export function lookUp<T>(table: Readonly<Record<string, T>>, name: string | undefined): T | undefined {
  return name !== undefined && Object.hasOwn(table, name) ? table[name] : undefined;
}
