import { MvcConfigurationError } from '../../core/configuration.error.js';
import { andThen, type MaybePromise } from '../../core/maybe-promise.js';
import { UNUSUAL } from '../../models/model-builder.js';
import type { SourceName } from '../../models/source-name.js';
import { fitToDesignType, recordedType } from '../../models/type-inference.js';
import { type BindingType, unwrapType } from '../../models/types/binding-type.js';
import { alwaysHasRouteParameter } from '../../platform/nest/action-metadata.js';
import type { BindOptions } from '../contracts/binding.options.js';
import { inputJsonSchemaOf, schemaOfClass, type StandardSchema } from '../contracts/standard-schema.js';
import type { Input } from '../input/input.js';
import { restrictTo } from '../plan/include.js';
import { SchemaPlanner } from '../plan/schema.planner.js';
import { ANY, type ModelPlan, type TypePlan } from '../plan/type-plan.js';
import { unrecordedTypeAdvice } from '../plan/type.planner.js';
import { ArgumentReader } from '../read/argument.reader.js';
import { readWithBinders } from '../read/binder.reader.js';
import { FieldPath } from '../read/field-path.js';
import { INVALID, type RequestBinding } from '../read/request-binding.js';
import { ModelValidator } from '../validation/model.validator.js';
import { validateBySchema } from '../validation/schema.validator.js';
import type { Planners } from './app-binding.js';
import type { ParameterContext } from './argument-plan.js';

/** The steps that every decorator which binds a type shares: find the type, plan it, read it, validate it. */
export class TypedArgument {
  readonly path: FieldPath;
  readonly refusesMarkup: boolean;
  /** The `schema` option, or the schema that the class stands for. */
  readonly schema: StandardSchema | undefined;

  private readonly type: unknown;
  private readonly planners: Planners;
  /** False where the `type` option converts the input, and the schema only validates it. */
  private readonly isReadBySchema: boolean;
  private readonly schemaPlanner: SchemaPlanner | undefined;

  constructor(
    private readonly context: ParameterContext,
    private readonly name: string | undefined,
    private readonly options: BindOptions,
  ) {
    if ('schema' in options && typeof options.schema?.['~standard']?.validate !== 'function') {
      throw new MvcConfigurationError(
        context.place,
        'its schema is not a Standard Schema. Give one from Zod or the like.',
      );
    }
    this.path = FieldPath.named(name);
    this.planners = context.app.plannersFor(options.groups);
    const type = (this.type = 'type' in options ? unwrapType(options.type) : context.designType);
    const ofClass = this.planners.types.isUndeclaredClass(type) ? schemaOfClass(type) : undefined;
    this.schema = options.schema ?? ofClass;
    this.isReadBySchema = this.schema !== undefined && (!('type' in options) || ofClass !== undefined);
    const described = this.schema && inputJsonSchemaOf(this.schema);
    this.schemaPlanner = described && new SchemaPlanner(described);
    this.refusesMarkup = context.app.options.requestValidation === true && options.allowMarkup !== true;
  }

  /** The `type` option, or the parameter's own type. Undefined where TypeScript recorded too little. */
  get declaredType(): BindingType | undefined {
    const { designType, place } = this.context;
    if (!('type' in this.options)) return recordedType(designType);
    if (this.type) return fitToDesignType(this.type as BindingType, designType);
    throw new MvcConfigurationError(place, 'its type is undefined, which usually means a circular import.');
  }

  /** `withBinders: false` passes over a binder that is registered for the type itself. */
  plan(type: BindingType | undefined, withBinders = true): TypePlan {
    const { place } = this.context;
    const { include } = this.options;
    const whole = this.isReadBySchema
      ? (this.schemaPlanner?.plan() ?? ANY)
      : this.planType(type, withBinders);
    return include ? restrictTo(whole, include, place) : whole;
  }

  private planType(type: BindingType | undefined, withBinders: boolean): TypePlan {
    const { place, designType } = this.context;
    if (!type)
      throw new MvcConfigurationError(
        place,
        unrecordedTypeAdvice(designType, '{ type: String } or { type: arrayOf(Int) }'),
      );
    const { types } = this.planners;
    return withBinders ? types.plan(type, place) : types.planWithoutBinder(type, place);
  }

  readerOf(plan: TypePlan): ArgumentReader {
    const { name, options, context } = this;
    if (plan.kind === 'scalar' && !name) {
      throw new MvcConfigurationError(
        context.place,
        "a simple value needs the name of its key, as in ('page').",
      );
    }
    const ownsBody = (): boolean => !name || context.isOnlyBodyReader();
    return new ArgumentReader(plan, {
      name,
      ownsBody,
      otherNames: context.otherNames,
      required: options.required,
      prefixRequired: options.prefixRequired,
    });
  }

  /** Where the argument itself is looked up. */
  sourcesFor(plan?: TypePlan): readonly SourceName[] {
    const { app, place, action } = this.context;
    const sources = app.sourcesOf(this.options.from, place);
    if (sources.length === 1) return sources;
    // If the route always has this value, no later source is reached, so the body need not be read.
    const isInRoute =
      plan?.kind === 'scalar' && sources[0] === 'route' && alwaysHasRouteParameter(action, this.name ?? '');
    return isInRoute ? app.sourcesOf('route', place) : sources;
  }

  /** Runs `read` on the inputs of these sources, with the app's binders, and validates what it gives. */
  bind(
    binding: RequestBinding,
    sources: readonly SourceName[],
    read: (layers: readonly Input[]) => unknown,
  ): unknown {
    binding.sources.refuseMislabelledBody(sources);
    const layers = binding.sources.layers(sources);
    const value = readWithBinders(binding, layers, this.refusesMarkup, () => read(layers));
    return this.validated(value, binding);
  }

  /** The model, where the whole input is JSON that is ordinary and valid. Else `UNUSUAL`, and `bind` has to run. */
  build(plan: TypePlan, binding: RequestBinding, sources: readonly SourceName[]): unknown {
    const isOrdinary = !this.name && !this.schema && !this.refusesMarkup && !this.options.required;
    const { body } = binding.sources;
    if (plan.kind !== 'model' || !isOrdinary || body.kind !== 'json') return UNUSUAL;
    const [only, other] = binding.sources.layers(sources);
    if (other || only?.format !== 'json' || only.value !== body.value) return UNUSUAL;
    binding.startReading(false, undefined);
    return this.plannersFor(binding).json.build(plan, body.value, binding);
  }

  validated(value: MaybePromise<unknown>, binding: RequestBinding): MaybePromise<unknown> {
    return andThen(value, (bound) => {
      const { schema } = this;
      if (schema && bound !== INVALID) {
        const input = bound === null && !this.schemaPlanner?.isNullable ? undefined : bound;
        return validateBySchema(schema, input, this.path, binding);
      }
      if (typeof bound !== 'object' || bound === null) return bound;
      const validator = new ModelValidator(this.plannersFor(binding).validation, binding);
      return andThen(validator.run(bound, this.path), () => bound);
    });
  }

  /** A global pipe's groups hold for an argument that names none. */
  private plannersFor({ validation: { groups } }: RequestBinding): Planners {
    return groups && !this.options.groups ? this.context.app.plannersFor(groups) : this.planners;
  }

  /** Applies `required` to a value that did not come from a reader, such as a binder's result. */
  requireValue(value: unknown, binding: RequestBinding): unknown {
    if (value !== undefined || !this.options.required) return value;
    return binding.report(this.path, 'required', `${this.name ?? 'A value'} is required`);
  }
}

/** The argument's sources, and those that properties within it name for themselves. */
export function allSources(
  sources: readonly SourceName[],
  models: Iterable<ModelPlan>,
): readonly SourceName[] {
  let all = sources;
  for (const { properties } of models)
    for (const { sources: own } of properties) if (own) all = [...new Set([...all, ...own])];
  return all;
}
