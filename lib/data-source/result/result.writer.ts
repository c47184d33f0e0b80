import type { DataSourceFormat } from '../data-source.options.js';
import type { DataSourceRequest } from '../request/data-source-request.js';
import { RESULT_FORMATS } from './formats.js';
import type { Items, Outcome, TreeOutcome } from './outcome.js';
import type { DataSourceErrors, DataSourceResult, TreeDataSourceResult } from './result.js';
import type { DataSourceResultOptions } from './result.options.js';

export function writeResult<Row, Mapped, Format extends DataSourceFormat>(
  outcome: Outcome<Row>,
  request: DataSourceRequest<Format>,
  options: DataSourceResultOptions<Row, Mapped>,
): DataSourceResult<Mapped, Format> {
  const format = RESULT_FORMATS[request.format];
  const write = (items: Items<Row>): unknown[] =>
    'rows' in items
      ? mapRows(items.rows, options)
      : items.groups.map((group) => format.group(group, group.items && write(group.items)));
  const aggregates = request.aggregates.length > 0 ? format.aggregates(outcome.aggregates) : null;
  const result = format.envelope(write(outcome.items), outcome.total, aggregates, errorsOf(options));
  return result as DataSourceResult<Mapped, Format>;
}

export function writeTreeResult<Row, Mapped, Format extends DataSourceFormat>(
  { rows, aggregatesByParent }: TreeOutcome<Row>,
  request: DataSourceRequest<Format>,
  options: DataSourceResultOptions<Row, Mapped>,
): TreeDataSourceResult<Mapped, Format> {
  const format = RESULT_FORMATS[request.format];
  const entries = aggregatesByParent.map(([parent, values]) => [parent ?? '', format.aggregates(values)]);
  const aggregates: unknown = request.aggregates.length > 0 ? Object.fromEntries(entries) : null;
  const result = format.envelope(mapRows(rows, options), rows.length, aggregates, errorsOf(options));
  return result as TreeDataSourceResult<Mapped, Format>;
}

function mapRows<Row>(rows: readonly Row[], { map }: DataSourceResultOptions<Row, unknown>): unknown[] {
  return rows.map((row) => (map ? map(row) : row));
}

/** Null where there are none: even an empty object makes the client discard the data. */
function errorsOf({ modelState }: DataSourceResultOptions<never, unknown>): DataSourceErrors | null {
  const entries = Object.entries(modelState?.errors ?? {});
  return entries.length > 0 ? Object.fromEntries(entries.map(([key, errors]) => [key, { errors }])) : null;
}
