import { ModulesContainer } from '@nestjs/core';
import { AppBinding } from '../binding/arguments/app-binding.js';
import type { ParameterContext } from '../binding/arguments/argument-plan.js';
import { TypedArgument } from '../binding/arguments/typed-argument.js';
import type { BindOptions, MvcBindingOptions } from '../binding/contracts/binding.options.js';
import type { BindingContext } from '../binding/contracts/model-binder.js';
import { planWithBinder } from '../binding/decorators/bind-with.decorator.js';
import { ActionPlan } from '../core/action-plan.js';
import { DEFAULT_LIMITS } from '../core/limits.js';
import type { FormEntry } from '../platform/body/form-entry.js';
import { parseHeaderValue } from '../platform/body/header-value.js';
import { bodyKindOf } from '../platform/body/media-type.js';
import type { BodyContent } from '../platform/body/request-body.js';
import { ProviderLocator } from '../platform/nest/provider.locator.js';
import { fieldsOf } from './fields.js';
import { encodeBody, encodeSimpleBody } from './request.encoder.js';
import { stubRequest } from './stub-request.js';
import type { TestFields, TestRequest } from './test-request.js';

const PLACE = 'createBindingContext';

/** The request, and what the binder's decorator would say. */
export interface BindingContextOptions extends TestRequest, Pick<BindOptions, 'type' | 'from' | 'include'> {
  /** The key to bind. */
  name?: string;
  /** Values whose source does not matter to the test. They join the query. */
  values?: TestFields;
  /** How `bindDefault` reads text. */
  binding?: Pick<MvcBindingOptions, 'culture' | 'timeZone' | 'emptyStringToNull' | 'sources'>;
}

/**
 * A context for calling a binder's `bind` without an app. Its `values` and `bindDefault` are the real ones.
 *
 * @example
 * ```ts
 * const binder: ModelBinder = { bind: ({ name, values }) => values.get(name)?.toUpperCase() };
 *
 * await binder.bind(createBindingContext({ name: 'code', query: { code: 'ab' } })); // 'AB'
 * ```
 */
export function createBindingContext<T = unknown>(options: BindingContextOptions = {}): BindingContext<T> {
  const { name, binding, type, from, include, values, query } = options;
  const request = stubRequest({
    ...options,
    query: values ? [...fieldsOf(values), ...fieldsOf(query)] : query,
  });
  const app = new AppBinding({ binding }, DEFAULT_LIMITS, new ProviderLocator(new ModulesContainer()));
  const requestBinding = app.forRequest(request, PLACE);
  requestBinding.sources.body = contentOf(options, request.headers['content-type']);
  const parameter: ParameterContext = {
    action: new ActionPlan(Object, PLACE, () => undefined),
    place: PLACE,
    designType: undefined,
    app,
    isOnlyBodyReader: () => true,
  };
  const argument = new TypedArgument(parameter, name, { ...(type && { type }), from, include });

  // Runs the real planner with a binder that only captures its context.
  let handed: BindingContext | undefined;
  const plan = planWithBinder(argument, () => ({ bind: (context) => void (handed = context) }));
  void plan.bind(requestBinding);
  const readBody = async (): Promise<Buffer> => (await encodeBody(options))?.bytes ?? Buffer.alloc(0);
  return { ...(handed as BindingContext<T>), readBody };
}

function contentOf(options: TestRequest, contentType?: string): BodyContent {
  if (options.form !== undefined && options.body === undefined) {
    const entries = fieldsOf(options.form);
    if (entries.some(([, value]) => value instanceof Blob))
      throw new TypeError(`${PLACE}: give a file as a FormFile, since a Blob cannot be read at once.`);
    return { kind: 'form', entries: entries as FormEntry[] };
  }
  const body = encodeSimpleBody(options);
  if (!body) return { kind: 'none' };
  const { value, parameters } = parseHeaderValue(contentType ?? body.type);
  const kind = bodyKindOf(value);
  if (kind === 'json') return { kind, value: JSON.parse(body.bytes.toString()) };
  if (kind === 'form') return contentOf({ form: body.bytes.toString() });
  return kind === 'xml' ? { kind, bytes: body.bytes, charset: parameters.get('charset') } : { kind: 'none' };
}
