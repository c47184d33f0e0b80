import type { Aggregate, Level } from '../query/query.js';

export type AggregateValue = readonly [aggregate: Aggregate, value: unknown];

export interface Group<Row> {
  readonly level: Level;
  readonly key: unknown;
  readonly itemCount: number;
  /** Undefined at the last level. */
  readonly subgroupCount: number | undefined;
  readonly aggregates: readonly AggregateValue[];
  /** Null under group paging. */
  readonly items: Items<Row> | null;
}

export type Items<Row> = { readonly rows: readonly Row[] } | { readonly groups: readonly Group<Row>[] };

/** What an engine found, before it takes one of the response formats. */
export interface Outcome<Row> {
  readonly items: Items<Row>;
  readonly total: number;
  /** The rows before the filter, if the query asks for them and has one. */
  readonly unfilteredTotal?: number;
  /** Empty where no row matched. */
  readonly aggregates: readonly AggregateValue[];
}

export interface TreeOutcome<Row> {
  readonly rows: readonly Row[];
  readonly aggregatesByParent: readonly (readonly [parent: unknown, values: readonly AggregateValue[]])[];
}
