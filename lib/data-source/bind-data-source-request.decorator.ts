import type { ArgumentPlan, ParameterContext } from '../binding/arguments/argument-plan.js';
import { bindingDecorator } from '../binding/arguments/binding-decorator.js';
import type { RequestBinding } from '../binding/read/request-binding.js';
import { ModelState } from '../binding/contracts/model-state.js';
import { describe } from '../binding/read/scalar.reader.js';
import { checkOptions, isName, type OptionRule, TIME_ZONE_RULE } from '../core/check-options.js';
import { MvcConfigurationError } from '../core/configuration.error.js';
import { quote } from '../core/invalid-input.js';
import { valueFor } from '../core/mvc-request.js';
import { isTimeZone } from '../core/time-zone.js';
import type {
  BindDataSourceRequestOptions,
  DataSourceFormat,
  MvcDataSourceOptions,
} from './data-source.options.js';
import { FieldList } from './fields/field-list.js';
import { GRID_FORMATS } from './formats/formats.js';
import { GridFields } from './formats/grid-fields.js';
import { typeValues } from './query/query.resolver.js';
import { type AnyRequest, DataSourceRequest, sealed } from './request/data-source-request.js';
import type { SortDescriptor } from './request/descriptors.js';
import { keyFinder } from './request/key.finder.js';
import { Problems } from './request/origin.js';
import { Reading } from './request/reading.js';
import { RefusedRequest, refusingAsync } from './request/refused-request.js';

// Not the route, where `:group` or `:page` means something else.
const SOURCES = ['body', 'query'];
const FORMATS = Object.keys(GRID_FORMATS);

const DEFAULT_RULES: Record<keyof MvcDataSourceOptions, OptionRule> = {
  format: [`one of ${FORMATS.join(', ')}`, (value) => FORMATS.some((format) => format === value)],
  timeZone: TIME_ZONE_RULE,
  maxRows: [
    'a positive integer or Infinity',
    (value) => value === Infinity || (Number.isSafeInteger(value) && Number(value) > 0),
  ],
};

const RULES: Record<keyof BindDataSourceRequestOptions, OptionRule> = {
  ...DEFAULT_RULES,
  prefix: ['text, such as "orders-"', (value) => typeof value === 'string'],
  fields: [
    'a class or an object of types',
    (value) => typeof value === 'function' || typeof value === 'object',
  ],
  search: ['a list of field names', (value) => Array.isArray(value) && value.every(isName)],
  defaultSort: [
    "a list such as [{ field: 'id', dir: 'desc' }]",
    (value) =>
      Array.isArray(value) &&
      value.every((one?: SortDescriptor) => isName(one?.field) && (one.dir === 'asc' || one.dir === 'desc')),
  ],
};

/**
 * Binds a grid's `DataSourceRequest` from the query, a form or JSON. A request that is wrong gets a 400, even
 * where the handler takes the `ModelState`. By default the format is Kendo's `mvc`, a client may name any field that
 * the rows show, times are in `binding.timeZone`, and a page holds at most 10,000 rows.
 *
 * @example
 * ```ts
 * @Controller('orders')
 * class OrdersController {
 *   @Get()
 *   read(
 *     @BindDataSourceRequest({ format: 'datatables', fields: { id: Int, customer: String } })
 *     request: DataSourceRequest<'datatables'>,
 *   ) {
 *     return toDataSourceResult([{ id: 1, customer: 'Acme' }], request);
 *   }
 * }
 * ```
 */
export function BindDataSourceRequest(options: BindDataSourceRequestOptions = {}): ParameterDecorator {
  return bindingDecorator({
    decorator: '@BindDataSourceRequest',
    name: undefined,
    options,
    plan: (context) => planRequest(context, options),
  });
}

function planRequest(context: ParameterContext, options: BindDataSourceRequestOptions): ArgumentPlan {
  const { app, place } = context;
  const defaults = (app.moduleOptions as { dataSource?: MvcDataSourceOptions }).dataSource ?? {};
  checkOptions('dataSource', defaults, DEFAULT_RULES);
  checkOptions(place, options, RULES);
  const format = options.format ?? defaults.format ?? 'mvc';
  const maxRows = options.maxRows ?? defaults.maxRows;
  const list = fieldListOf(options, format, place);
  const fields = new GridFields(list, options.search, place);
  const { defaultSort = [] } = options;
  for (const { field } of defaultSort) list?.require(field, 'defaultSort', place);
  const sources = app.sourcesOf(SOURCES, place);
  const findKey = keyFinder(options.prefix ?? '');

  const read = (binding: RequestBinding): AnyRequest => {
    const layers = binding.sources.layers(sources).filter(({ format }) => format !== 'xml');
    const misfit = layers.find((layer) => layer.format === 'json' && !layer.hasMembers);
    if (misfit && context.isOnlyBodyReader())
      throw RefusedRequest.at('', `The body must be an object, but ${describe(misfit.value)} was sent`);

    // Kept from the action's ModelState, with which the handler would run on half a request.
    const problems = new Problems(ModelState.forRequest(binding.limits.errors, () => []));
    const timeZone = timeZoneOf(binding, options, defaults);
    const reading = new Reading(problems, binding, timeZone);
    const state = GRID_FORMATS[format].read({ find: (key) => findKey(key, layers), reading, fields });
    const sort = state.sort?.length ? state.sort : defaultSort.map(({ field, dir }) => ({ field, dir }));
    const request = new DataSourceRequest({ ...state, sort, format, timeZone, maxRows });
    if (list) {
      request.fieldList = sealed({ list });
      typeValues(request, list, problems);
    }
    problems.throwIfAny();
    if (Object.values(binding.validation).some(Boolean))
      request.validation = sealed({ settings: binding.validation });
    return request;
  };

  return {
    sources,
    accepts: (kind) => kind === 'json' || kind === 'form' || kind === 'multipart',
    bind: (binding) => refusingAsync(binding.validation, () => read(binding)),
  };
}

function fieldListOf(
  options: BindDataSourceRequestOptions,
  format: DataSourceFormat,
  place: string,
): FieldList | undefined {
  const list = 'fields' in options ? FieldList.of(options.fields, place) : undefined;
  if (!GRID_FORMATS[format].readsByFieldType) return list;
  if (list) return list.withKnownTypes(place);
  throw new MvcConfigurationError(
    place,
    `the ${format} format requires fields, as in { id: Int, name: String }.`,
  );
}

function timeZoneOf(
  binding: RequestBinding,
  own: MvcDataSourceOptions,
  defaults: MvcDataSourceOptions,
): string {
  const { request } = binding;
  const zone =
    valueFor(own.timeZone, request) || valueFor(defaults.timeZone, request) || binding.conventions.timeZone;
  if (!isTimeZone(zone))
    throw RefusedRequest.at('', `The request's time zone, ${quote(zone)}, is no IANA zone`);
  binding.sources.ambient.note({ source: 'option', name: 'dataSource.timeZone', value: zone });
  return zone;
}
