export const FILTER_OPERATORS = [
  'eq',
  'neq',
  'lt',
  'lte',
  'gt',
  'gte',
  'in',
  'contains',
  'doesnotcontain',
  'startswith',
  'doesnotstartwith',
  'endswith',
  'doesnotendwith',
  'isnull',
  'isnotnull',
  'isempty',
  'isnotempty',
  'isnullorempty',
  'isnotnullorempty',
] as const;

export const AGGREGATE_FUNCTIONS = ['sum', 'count', 'average', 'min', 'max'] as const;

/** How a condition compares. Aliases such as `>=` and `IsEqualTo` arrive as one of these. */
export type FilterOperator = (typeof FILTER_OPERATORS)[number];

/** What an aggregate computes. `count` counts rows; the others skip nulls. */
export type AggregateFunction = (typeof AGGREGATE_FUNCTIONS)[number];

/** Nulls come first in `asc` and last in `desc`. */
export type SortDirection = 'asc' | 'desc';

/** What a condition compares with. A number with more digits than JavaScript holds stays text. */
export type FilterValue = string | number | boolean | Date | null;

/** One condition of a filter. */
export interface FilterDescriptor {
  /** A dotted path, in the letter case that the client used. */
  field: string;
  operator: FilterOperator;
  /** Of the field's type if `fields` lists it, otherwise as it was sent. A list for `in`; none for `is...`. */
  value?: FilterValue | FilterValue[];
  /** Default true. */
  ignoreCase?: boolean;
}

/** Conditions, and further composites, of which all or any must hold. An empty one is ignored. */
export interface CompositeFilterDescriptor {
  logic: 'and' | 'or';
  filters: (FilterDescriptor | CompositeFilterDescriptor)[];
}

/** One field to order by. */
export interface SortDescriptor {
  field: string;
  dir: SortDirection;
}

/** One value to compute over the filtered rows, or over a group. */
export interface AggregateDescriptor {
  field: string;
  aggregate: AggregateFunction;
}

/** One level of grouping. */
export interface GroupDescriptor extends SortDescriptor {
  /** Computed for each group of this level. */
  aggregates?: AggregateDescriptor[];
}

export type FilterNode = FilterDescriptor | CompositeFilterDescriptor;
