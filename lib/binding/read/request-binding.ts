import { checkObjectCount, checkValueCount } from '../../core/counts.js';
import { invalidField } from '../../core/invalid-input.js';
import type { Limits } from '../../core/limits.js';
import { type MvcRequest, valueFor } from '../../core/mvc-request.js';
import { cultureOf } from '../../models/types/culture.js';
import type { TextConventions } from '../../models/types/scalar-type.js';
import type { JsonCounts } from '../../platform/body/json-size.js';
import type { RequestBody } from '../../platform/body/request-body.js';
import type { MvcBindingOptions } from '../contracts/binding.options.js';
import { ModelState } from '../contracts/model-state.js';
import type { ValidationSettings } from '../contracts/validation-settings.js';
import type { AmbientValue } from '../input/ambient-reads.js';
import { type Input, type Item, listLengthOf } from '../input/input.js';
import { PostedValues } from '../input/posted-values.js';
import type { RequestSources } from '../input/request-sources.js';
import type { CustomPlan, TypePlan } from '../plan/type-plan.js';
import type { FieldPath } from './field-path.js';

/** What a reader gives for a value whose error it has recorded. Undefined means that nothing was posted. */
export const INVALID = Symbol('invalid');

/** Reads an input by a plan. */
export type Reader<Plan> = (plan: Plan, input: Input, path: FieldPath, binding: RequestBinding) => unknown;

/** What a request's binding needs from the app's. */
export interface BindingSettings {
  readonly options: MvcBindingOptions;
  readonly limits: Limits;
  readonly validation: ValidationSettings;
  /** Readers recurse through this, so that they need not import each other. */
  readonly readValue: Reader<TypePlan>;
}

/** How much of its limits one argument has used. */
export interface ArgumentCounts extends JsonCounts {
  values: number;
  models: number;
}

export function noCounts(): ArgumentCounts {
  return { values: 0, models: 0, jsonValues: 0, jsonObjects: 0 };
}

/** Whether a bound value is what a field that was left blank gives. */
export function isEmptyValue(value: unknown): boolean {
  return value === undefined || value === null || (typeof value === 'string' && value.trim() === '');
}

/** All the state of binding one request: its sources, its errors, and where reading stands. */
export class RequestBinding {
  readonly modelState: ModelState;
  readonly options: MvcBindingOptions;
  readonly limits: Limits;
  readonly validation: ValidationSettings;
  readonly emptyStringToNull: boolean;
  counts = noCounts();

  // Reading is synchronous, so one set of these serves every argument. `startReading` resets them.

  /** Whether `binding.requestValidation` applies at the current place. */
  refusesMarkup = false;
  /** Whether JSON may send any type as a string at the current place, whatever its plan says. */
  acceptsJsonText = false;
  /** Whether the current input is what a `@Transform` returned, which may hold instances. */
  isInTransformResult = false;
  /** Whether a dictionary entry with a blank number or date counts as not posted, as an empty box in a form. */
  skipsBlankEntries = false;
  /** Whether a dictionary entry that is refused is passed over. */
  skipsInvalidEntries = false;
  /** The input of the model whose property is being read. */
  owner: Input | undefined;
  /** Stands in for the app's binders, which may be asynchronous. */
  readCustom: Reader<CustomPlan> | undefined;

  /** Set during `attempt`, which counts errors in place of recording them. */
  private attemptErrors: number | undefined;
  private invariant?: TextConventions;
  private cultured?: TextConventions;

  constructor(
    readonly request: MvcRequest,
    readonly sources: RequestSources,
    /** Undefined when the action reads no body. */
    readonly body: RequestBody | undefined,
    private readonly app: BindingSettings,
  ) {
    const { options, limits, validation } = app;
    this.validation = validation;
    this.options = options;
    this.limits = limits;
    this.emptyStringToNull = options.emptyStringToNull !== false;
    this.modelState = ModelState.forRequest(
      limits.errors,
      (key) => new PostedValues(sources.usedLayers, limits).getAll(key),
      validation,
    );
  }

  startReading(refusesMarkup: boolean, readCustom: Reader<CustomPlan> | undefined): void {
    this.refusesMarkup = refusesMarkup;
    this.readCustom = readCustom;
    this.acceptsJsonText =
      this.isInTransformResult =
      this.skipsBlankEntries =
      this.skipsInvalidEntries =
        false;
    this.owner = this.attemptErrors = undefined;
  }

  /** Reads any plan. Gives the value, undefined if nothing was posted, or `INVALID`. */
  read(plan: TypePlan, input: Input, path: FieldPath): unknown {
    return this.app.readValue(plan, input, path, this);
  }

  /** Runs `read` without recording errors. Gives its result, or undefined if it refused anything. */
  attempt<T>(read: () => T): T | undefined {
    if (this.attemptErrors !== undefined) return read();
    this.attemptErrors = 0;
    const result = read();
    const hasFailed = this.attemptErrors > 0;
    this.attemptErrors = undefined;
    return hasFailed ? undefined : result;
  }

  /** Records an error. Every error of binding and validation comes through here, so that it can be reworded. */
  report(
    path: FieldPath,
    code: string,
    message: string,
    value?: unknown,
    args: readonly unknown[] = [],
  ): typeof INVALID {
    if (this.attemptErrors !== undefined) this.attemptErrors++;
    else this.modelState.addProblem({ code, key: path.key, label: path.label, value, args, message }, path);
    return INVALID;
  }

  /** Records that what was sent does not fit its plan. `reason` completes a sentence that starts with its name. */
  refuse(path: FieldPath, reason: string, plan?: TypePlan, value?: unknown): typeof INVALID {
    const args = plan ? [plan.kind === 'scalar' ? plan.type.name : plan.kind] : [];
    return this.report(path, 'type', `${path.label} ${reason}`, value, args);
  }

  refuseMissing(path: FieldPath, reason = 'is required'): typeof INVALID {
    return this.report(path, 'required', `${path.label} ${reason}`);
  }

  /** Whether a blank field gets one `required` error: if it has a `@Display` label, or `binding.messages` is set. */
  speaksToVisitors(path: FieldPath): boolean {
    return path.display !== undefined || this.options.messages !== undefined;
  }

  /** The request's time zone, with no culture. */
  get conventions(): TextConventions {
    return (this.invariant ??= { timeZone: valueFor(this.options.timeZone, this.request) ?? 'UTC' });
  }

  conventionsFor({ isCultured }: Input): TextConventions {
    if (!isCultured) return this.conventions;
    if (!this.cultured) {
      const locale = valueFor(this.options.culture, this.request);
      this.cultured = {
        timeZone: this.conventions.timeZone,
        culture: locale ? cultureOf(locale) : undefined,
      };
    }
    return this.cultured;
  }

  /** Everything outside the URL and the body that binding has depended on. */
  ambientValues(): AmbientValue[] {
    const timeZone = { source: 'option', name: 'timeZone', value: this.conventions.timeZone };
    return [...this.sources.ambient.values(), timeZone];
  }

  // Past a limit binding stops at once, even for a handler that takes the ModelState.

  countValue(): void {
    checkValueCount(++this.counts.values, this.limits);
  }

  countModel(): void {
    checkObjectCount(++this.counts.models, this.limits);
  }

  /** An input's items. A JSON list is measured first, since an input for each item takes far more memory. */
  itemsOf(input: Input, repeated: boolean, path: FieldPath): readonly Item[] | undefined {
    this.checkItemCount(listLengthOf(input) ?? 0, path);
    return input.items(repeated);
  }

  checkItemCount(count: number, path: FieldPath): void {
    const max = this.limits.collectionItems;
    if (count > max) throw invalidField(path.key, `${path.leaf} has more than ${max} items`);
  }

  checkDepth(depth: number, path: FieldPath): void {
    const max = this.limits.depth;
    if (depth > max) throw invalidField(path.key, `${path.leaf} is nested more than ${max} levels deep`);
  }

  checkKeyLength(key: string, path: FieldPath): void {
    const max = this.limits.keyLength;
    if (key.length > max)
      throw invalidField(path.key, `${path.leaf} has a key longer than ${max} characters`);
  }
}
