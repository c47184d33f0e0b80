import type { ArgumentPlan, ParameterContext } from '../binding/arguments/argument-plan.js';
import { bindingDecorator } from '../binding/arguments/binding-decorator.js';
import type { RequestBinding } from '../binding/read/request-binding.js';
import { ModelState } from '../binding/contracts/model-state.js';
import { describe } from '../binding/read/scalar.reader.js';
import { checkOptions, type OptionRule, TIME_ZONE_RULE } from '../core/check-options.js';
import { invalidField, quote } from '../core/invalid-input.js';
import { valueFor } from '../core/mvc-request.js';
import { isTimeZone } from '../core/time-zone.js';
import {
  type BindDataSourceRequestOptions,
  FORMATS,
  type MvcDataSourceOptions,
} from './data-source.options.js';
import { FieldList } from './fields/field-list.js';
import { typeValues } from './query/query.resolver.js';
import { DataSourceRequest } from './request/data-source-request.js';
import { Problems } from './request/origin.js';
import { Reading } from './request/reading.js';
import { requestReader } from './request/request.reader.js';

// Not the route, where `:group` or `:page` means something else.
const SOURCES = ['body', 'query'];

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
};

/**
 * Binds the `DataSourceRequest` of a Kendo grid from the query, a form or JSON. A request that is wrong gets
 * a 400, even where the handler takes the `ModelState`.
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
  const format = options.format ?? defaults.format;
  const maxRows = options.maxRows ?? defaults.maxRows;
  const fields = 'fields' in options ? FieldList.of(options.fields, place) : undefined;
  const sources = app.sourcesOf(SOURCES, place);
  const read = requestReader(options.prefix ?? '');

  return {
    sources,
    accepts: (kind) => kind === 'json' || kind === 'form' || kind === 'multipart',
    bind(binding) {
      const layers = binding.sources.layers(sources).filter(({ format }) => format !== 'xml');
      const misfit = layers.find((layer) => layer.format === 'json' && !layer.hasMembers);
      if (misfit && context.isOnlyBodyReader())
        throw invalidField('', `The body must be an object, but ${describe(misfit.value)} was sent`);

      // Kept from the action's ModelState, with which the handler would run on half a request.
      const problems = new Problems(ModelState.forRequest(binding.limits.errors, () => []));
      const timeZone = timeZoneOf(binding, options, defaults);
      const state = read(layers, new Reading(problems, binding.limits, timeZone));
      const request = new DataSourceRequest({ ...state, format, timeZone, maxRows });
      if (fields) {
        request.fieldList = () => fields;
        typeValues(request, fields, problems);
      }
      problems.throwIfAny();
      return request;
    },
  };
}

function timeZoneOf(
  binding: RequestBinding,
  own: MvcDataSourceOptions,
  defaults: MvcDataSourceOptions,
): string {
  const { request } = binding;
  const zone =
    valueFor(own.timeZone, request) || valueFor(defaults.timeZone, request) || binding.conventions.timeZone;
  if (!isTimeZone(zone)) throw invalidField('', `The request's time zone, ${quote(zone)}, is no IANA zone`);
  binding.sources.ambient.note({ source: 'option', name: 'dataSource.timeZone', value: zone });
  return zone;
}
