import type { FieldErrors } from '../../core/invalid-input.js';
import type { DataSourceFormat } from '../data-source.options.js';
import { GRID_FORMATS } from '../formats/formats.js';
import type { DataSourceRequest } from '../request/data-source-request.js';
import type { Items, Outcome, TreeOutcome } from './outcome.js';
import type { DataSourceResult, TreeDataSourceResult } from './result.js';
import type { DataSourceResultOptions } from './result.options.js';

export function writeResult<Row, Mapped, Format extends DataSourceFormat>(
  outcome: Outcome<Row>,
  request: DataSourceRequest<Format>,
  options: DataSourceResultOptions<Row, Mapped>,
): DataSourceResult<Mapped, Format> {
  const mapped = (items: Items<Row>): Items<unknown> =>
    'rows' in items
      ? { rows: mapRows(items.rows, options) }
      : { groups: items.groups.map((group) => ({ ...group, items: group.items && mapped(group.items) })) };
  const result = GRID_FORMATS[request.format].write(
    { ...outcome, items: mapped(outcome.items) },
    request,
    errorsOf(options),
  );
  return result as DataSourceResult<Mapped, Format>;
}

export function writeTreeResult<Row, Mapped, Format extends DataSourceFormat>(
  outcome: TreeOutcome<Row>,
  request: DataSourceRequest<Format>,
  options: DataSourceResultOptions<Row, Mapped>,
): TreeDataSourceResult<Mapped, Format> {
  const format = GRID_FORMATS[request.format];
  const [rows, errors] = [mapRows(outcome.rows, options), errorsOf(options)];
  const result = format.writeTree
    ? format.writeTree({ ...outcome, rows }, request, errors)
    : format.write({ items: { rows }, total: rows.length, aggregates: [] }, request, errors);
  return result as TreeDataSourceResult<Mapped, Format>;
}

function mapRows<Row>(rows: readonly Row[], { map }: DataSourceResultOptions<Row, unknown>): unknown[] {
  return rows.map((row) => (map ? map(row) : row));
}

function errorsOf({ modelState }: DataSourceResultOptions<never, unknown>): FieldErrors | undefined {
  const errors = modelState?.errors;
  return errors && Object.keys(errors).length > 0 ? errors : undefined;
}
