import type { Field } from '../fields/field.js';
import type { AggregateFunction, FilterValue } from '../request/descriptors.js';
import { RefusedRequest } from '../request/refused-request.js';

/** A value of its field's type. A number with more digits than JavaScript holds is text. */
export type Operand = Exclude<FilterValue, null>;

export type Ordering = 'lt' | 'lte' | 'gt' | 'gte';
export type TextMatch = 'contains' | 'startswith' | 'endswith';

/** One condition, in the few forms to which all operators are reduced. Null fails every `test`. */
export interface Condition<F extends Field = Field> {
  readonly field: F;
  /** `in` is also `eq`, with one operand, and the test that nothing passes, with none. */
  readonly test: 'in' | Ordering | TextMatch;
  readonly operands: readonly Operand[];
  /** Whether null passes too. */
  readonly orNull: boolean;
  /** Negates the result, for null too. */
  readonly isNegated: boolean;
  readonly ignoresCase: boolean;
}

export interface Junction<F extends Field> {
  readonly logic: 'and' | 'or';
  readonly filters: readonly Filter<F>[];
}

export type Filter<F extends Field> = Condition<F> | Junction<F>;

export interface Order<F extends Field> {
  readonly field: F;
  readonly isDescending: boolean;
}

export interface Aggregate<F extends Field = Field> {
  readonly field: F;
  /** The field as the client spelled it, which is how it will look the result up. */
  readonly member: string;
  readonly name: AggregateFunction;
}

export interface Level<F extends Field = Field> extends Order<F> {
  readonly member: string;
  readonly aggregates: readonly Aggregate<F>[];
}

/** A request that has been checked against an engine's fields. */
export interface Query<F extends Field> {
  readonly filter: Filter<F> | undefined;
  readonly levels: readonly Level<F>[];
  readonly sort: readonly Order<F>[];
  readonly aggregates: readonly Aggregate<F>[];
  readonly skip: number;
  /** `Infinity` for every row. */
  readonly take: number;
  readonly pagesGroups: boolean;
  readonly maxRows: number;
  /** Whether the rows before the filter must be counted too. */
  readonly countsUnfiltered: boolean;
  /** What the client calls the size of its page. */
  readonly sizeKey: string;
}

export function isTextMatch(test: Condition['test']): test is TextMatch {
  return test === 'contains' || test === 'startswith' || test === 'endswith';
}

/** Every condition of a filter, however deep. */
export function conditionsIn<F extends Field>(filter: Filter<F> | undefined): Condition<F>[] {
  if (!filter) return [];
  return 'filters' in filter ? filter.filters.flatMap(conditionsIn) : [filter];
}

/** Refuses a page that would be too long, given how many rows or groups there are in all. */
export function checkPageSize({ skip, take, maxRows, sizeKey }: Query<Field>, total: number): void {
  if (Math.min(take, total - skip) <= maxRows) return;
  const rule = sizeKey === 'pageSize' ? `be from 1 to ${maxRows}` : `ask for at most ${maxRows} rows`;
  throw RefusedRequest.at(sizeKey, `${sizeKey} must ${rule}, because more rows than that match`);
}

export function checkTreeSize({ maxRows }: Query<Field>, total: number): void {
  if (total > maxRows)
    throw RefusedRequest.at('filter', `filter must leave at most ${maxRows} rows of the tree`);
}
