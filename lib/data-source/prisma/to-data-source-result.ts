import type { DataSourceFormat } from '../data-source.options.js';
import { type Field, fieldOf } from '../fields/field.js';
import type { Query } from '../query/query.js';
import { resolveQuery } from '../query/query.resolver.js';
import type { AnyRequest, DataSourceRequest } from '../request/data-source-request.js';
import { RefusedRequest, refusingAsync } from '../request/refused-request.js';
import type { Outcome } from '../result/outcome.js';
import type { DataSourceResult } from '../result/result.js';
import {
  checkCall,
  type DataSourceResultOptions,
  DEFAULT_KEY,
  misuse,
  requireFields,
} from '../result/result.options.js';
import { writeResult } from '../result/result.writer.js';
import { locate, type PrismaField, typedField } from './prisma-fields.js';
import { PrismaRows } from './prisma-rows.js';
import type { Args, Delegate, PrismaArgument, PrismaModel, PrismaRow } from './prisma-types.js';
import { runInPrisma } from './prisma.runner.js';

/** Options of `toDataSourceResult`. `select`, `include` and `omit` shape the rows, as they do for `findMany`. */
export interface PrismaResultOptions<
  Model extends PrismaModel,
  Select,
  Include,
  Omitted,
  Mapped,
> extends DataSourceResultOptions<
  PrismaRow<Model, { select: Select; include: Include; omit: Omitted }>,
  Mapped
> {
  /** The app's own conditions, which hold whatever the filter says. */
  where?: PrismaArgument<Model, 'where'>;
  select?: Select;
  include?: Include;
  omit?: Omitted;
}

/** Prisma's errors that only a filter's values cause, by code. */
const FILTER_ERRORS = new Map<unknown, string>([
  ['P2020', 'has a number that its column cannot hold'],
  ['P2029', 'has more values than Prisma can send'],
]);

/** How PostgreSQL refuses a text filter on a column that Prisma calls a `String`, though it is not text. */
const NOT_TEXT = /function lower\((?:inet|bit|xml)|operator does not exist: (?:inet|bit|xml)|for type inet/;

/**
 * Filters, sorts, pages, groups and aggregates in PostgreSQL, through `findMany`, `count`, `groupBy` and
 * `aggregate`. What those cannot express gets a 400. It requires `fields`. `key` defaults to `id`, and the rows to
 * what `findMany` gives without `select`, `include` or `omit`.
 *
 * @example
 * ```ts
 * import type { DataSourceRequest } from 'nestjs-mvc-kit';
 * import { type PrismaModel, toDataSourceResult } from 'nestjs-mvc-kit/prisma';
 *
 * // Called as `read(prisma.order, request)`.
 * function read(orders: PrismaModel, request: DataSourceRequest) {
 *   return toDataSourceResult(orders, request, { key: 'orderNumber' });
 * }
 * ```
 */
export async function toDataSourceResult<
  Model extends PrismaModel,
  const Select extends PrismaArgument<Model, 'select'> | undefined = undefined,
  const Include extends PrismaArgument<Model, 'include'> | undefined = undefined,
  const Omitted extends PrismaArgument<Model, 'omit'> | undefined = undefined,
  Mapped = PrismaRow<Model, { select: Select; include: Include; omit: Omitted }>,
  Format extends DataSourceFormat = 'mvc',
>(
  model: Model,
  request: DataSourceRequest<Format>,
  options: PrismaResultOptions<Model, Select, Include, Omitted, Mapped> = {},
): Promise<DataSourceResult<Mapped, Format>> {
  const delegate = model as unknown as Delegate;
  if (typeof delegate?.groupBy !== 'function')
    throw misuse('this one takes a Prisma model, such as prisma.order.');
  checkCall(request, options);
  // Nothing tells which fields the client omits from every row.
  requireFields(request, 'Prisma');
  return refusingAsync(request.validation?.settings, async () =>
    writeResult((await run(delegate, request, options)) as Outcome<never>, request, options),
  );
}

async function run(
  delegate: Delegate,
  request: AnyRequest,
  options: Partial<Record<'where' | 'select' | 'include' | 'omit', unknown>> & {
    key?: string | readonly string[];
  },
): Promise<Outcome<Args>> {
  const query = await resolve(request, delegate);
  const keys: PrismaField[] = [];
  for (const name of [options.key ?? DEFAULT_KEY].flat())
    keys.push(await locate(fieldOf(name, undefined), delegate));
  const ownKey = keys.find(({ relations }) => relations.length === 0);
  if (!ownKey) throw misuse('the key option must name a field of the model itself.');

  const { where, select, include, omit } = options;
  const shape = Object.fromEntries(Object.entries({ select, include, omit }).filter(([, clause]) => clause));
  const rows = new PrismaRows(delegate, (where ?? {}) as Args, true, ownKey, query.maxRows);
  return runInPrisma(rows, query, keys, shape).catch((error: unknown) => {
    const reason = query.filter && filterProblemOf(error);
    throw reason ? RefusedRequest.at('filter', `filter ${reason}`) : error;
  });
}

function filterProblemOf(error: unknown): string | undefined {
  const { code, message = '' } = (error ?? {}) as { code?: string; message?: string };
  if (!NOT_TEXT.test(message)) return FILTER_ERRORS.get(code);
  return 'names a column, such as a @db.Inet, that Prisma cannot compare as text. Cast it in a view';
}

/** Resolves the request twice: to learn which fields it names, and again once those have been found in the model. */
async function resolve(request: AnyRequest, model: Delegate): Promise<Query<PrismaField>> {
  const named: Field[] = [];
  const note = (listed: Field): Field | undefined => {
    const field = typedField(listed, model);
    if (field) named.push(field);
    return field;
  };
  resolveQuery(request, { listed: note, shown: () => undefined });
  const located = new Map<string, PrismaField>();
  for (const field of named) located.set(field.name, await locate(field, model));
  return resolveQuery(request, { listed: ({ name }) => located.get(name), shown: () => undefined });
}
