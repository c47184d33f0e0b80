import { Injectable, type Type } from '@nestjs/common';
import { AppBinding } from '../binding/arguments/app-binding.js';
import type { PlannedArgument } from '../binding/arguments/argument-plan.js';
import { BindingPlanner } from '../binding/arguments/binding.planner.js';
import { boundValuesSlot } from '../binding/arguments/bound-arguments.js';
import type { BindOptions } from '../binding/contracts/binding.options.js';
import type { ModelState } from '../binding/contracts/model-state.js';
import { descend, type Input } from '../binding/input/input.js';
import { membersOfKey } from '../binding/plan/keys.js';
import type { ModelPlan } from '../binding/plan/type-plan.js';
import { bindingResultOf } from '../binding/read/binding-result.js';
import { currentActionContext } from '../core/action-context.js';
import { markPersonal } from '../core/cache-bypass.js';
import { MvcConfigurationError } from '../core/configuration.error.js';
import { isPromiseLike } from '../core/maybe-promise.js';
import type { MvcRequest, PerRequest } from '../core/mvc-request.js';
import { isBodySource, type SourceName } from '../models/source-name.js';
import { cultureOf } from '../models/types/culture.js';
import type { TextConventions } from '../models/types/scalar-type.js';
import { rulesOf } from '../models/validation-metadata.js';
import { HttpPlatform } from '../platform/nest/http.platform.js';
import { FormErrors } from './form-errors.js';
import { FormBuilder } from './form.builder.js';
import type { Form, FormOptions } from './form.js';

/** What the running action has bound from a form or a query. */
interface Submission {
  /** The argument of the form's own class, if the action has one. */
  readonly argument?: PlannedArgument;
  /** What the fields' names start with. */
  readonly prefix: string;
  readonly typed?: Input;
}

/** Makes a template's `form`, from the very plans that will bind it. */
@Injectable()
export class FormService {
  private readonly isFormClass = new WeakMap<Type, boolean>();

  constructor(
    private readonly app: AppBinding,
    private readonly planner: BindingPlanner,
    private readonly platform: HttpPlatform,
  ) {}

  /** Undefined where there is no class. Nothing is worked out until the template reads a part of it. */
  formFor(model: unknown, options: FormOptions, state: ModelState, request?: MvcRequest): Form | undefined {
    const type = options.form ?? this.classOf(model);
    if (!type) return undefined;
    let built: Form | undefined;
    const form = (): Form => (built ??= this.build(type, model, options, state, request));
    return {
      get fields() {
        return form().fields;
      },
      get errors() {
        return form().errors;
      },
      get hidden() {
        return form().hidden;
      },
    };
  }

  private classOf(model: unknown): Type | undefined {
    if (typeof model !== 'object' || model === null) return undefined;
    const type = (Object.getPrototypeOf(model) as { constructor?: Type } | null)?.constructor;
    if (typeof type !== 'function' || type === Object) return undefined;
    if (!this.isFormClass.has(type)) this.isFormClass.set(type, rulesOf(type).size > 0);
    return this.isFormClass.get(type) ? type : undefined;
  }

  private build(
    type: Type,
    value: unknown,
    { choices }: FormOptions,
    state: ModelState,
    request?: MvcRequest,
  ): Form {
    const { argument, prefix, typed } = request
      ? this.submissionOf(type, state, request)
      : ({ prefix: '' } as Submission);
    const isQuery =
      argument !== undefined &&
      !argument.plan.sources.some(isBodySource) &&
      argument.plan.sources.includes('query');
    const errors = new FormErrors(state);
    const builder = new FormBuilder(
      {
        conventions: this.conventionsOf(request, isQuery),
        choices,
        groups: (argument?.declaration.options as BindOptions | undefined)?.groups ?? [],
        sources: isQuery ? ['query'] : ['form', 'body'],
        isBlankTextNull: this.app.options.emptyStringToNull !== false,
        maxDepth: this.app.limits.depth,
      },
      errors,
    );
    // The argument's own plan knows about `include` and `groups`.
    const plan = (argument?.plan.type as ModelPlan | undefined) ?? this.planOf(type);
    const fields = builder.fieldsOf(plan, { name: prefix, path: '', value, typed, owners: [] });
    return { fields, errors: errors.untaken, hidden: builder.hidden };
  }

  private planOf(type: Type): ModelPlan {
    const place = `The form ${type.name}`;
    const plan = this.app.plannersFor().types.planWithoutBinder(type, place);
    if (plan.kind === 'model') return plan;
    throw new MvcConfigurationError(place, 'give a class whose properties bind, not a simple type.');
  }

  /** Only input that was meant for this form counts as typed, so that a link cannot fill in somebody's form. */
  private submissionOf(type: Type, state: ModelState, request: MvcRequest): Submission {
    const [action] = currentActionContext(request).actions;
    const values = boundValuesSlot.get(request);
    if (!action || !values) return { prefix: '' };
    const binding = this.planner.bindingOf(action);
    const argument = binding.arguments.find(
      ({ plan }) => plan.type?.kind === 'model' && plan.type.type === type,
    );
    if (!argument && state.isValid) return { prefix: '' };

    const { sources } = this.app.forRequest(request, action.name);
    const body = binding.readsBody ? this.platform.bodyOf(request) : undefined;
    const content = body?.kind === 'form' || body?.kind === 'multipart' ? body.content() : undefined;
    if (content && !isPromiseLike(content)) sources.body = content;
    const names = (argument?.plan.sources ?? ['form']).flatMap((name): SourceName[] =>
      isBodySource(name) ? ['form'] : name === 'query' ? [name] : [],
    );
    const bound = argument && values[argument.index];
    const prefix = (bound instanceof type && bindingResultOf(bound as object)?.path.key) || '';
    return { argument, prefix, typed: descend(sources.layers(names)[0], membersOfKey(prefix)) };
  }

  /** Each is looked up only if a field needs it. A query never follows the culture. */
  private conventionsOf(request: MvcRequest | undefined, isQuery: boolean): TextConventions {
    const { culture, timeZone } = this.app.options;
    const [locale, zone] = [lookUp(isQuery ? undefined : culture, request), lookUp(timeZone, request)];
    return {
      get culture() {
        const name = locale();
        return name ? cultureOf(name) : undefined;
      },
      get timeZone() {
        return zone() ?? 'UTC';
      },
    };
  }
}

function lookUp(
  option: PerRequest<string> | undefined,
  request: MvcRequest | undefined,
): () => string | undefined {
  if (typeof option !== 'function') return () => option;
  let known: { value: string | undefined } | undefined;
  return () => {
    if (!request) return undefined;
    // The cache's key does not cover what the function reads, and another culture would misread these numbers.
    markPersonal(request);
    return (known ??= { value: option(request) }).value;
  };
}
