import type { Type } from '@nestjs/common';
import { validate, type ValidationError } from 'class-validator';
import { isPromiseLike, type MaybePromise } from '../../core/maybe-promise.js';
import type { MvcRequest } from '../../core/mvc-request.js';
import type { Rule } from '../../models/validation-metadata.js';
import type { ModelState } from '../contracts/model-state.js';
import { type BindingResult, bindingResultOf } from '../read/binding-result.js';
import type { FieldPath } from '../read/field-path.js';
import {
  type ConstraintCheck,
  isCollection,
  messageOf,
  type PropertyChecks,
  subjectOf,
} from './constraint-check.js';
import type { CheckListener, Failures } from './unrolled-checks.js';
import type { ValidationPlanner } from './validation.planner.js';

let validations = 0;

/** Validates one bound value into the `ModelState`, with class-validator's verdicts and messages. */
export class ModelValidator implements CheckListener {
  private readonly pending: Promise<unknown>[] = [];
  private readonly mark = ++validations;
  private visited?: Set<object>;

  constructor(
    private readonly planner: ValidationPlanner,
    private readonly modelState: ModelState,
    readonly request: MvcRequest,
  ) {}

  run(value: unknown, path: FieldPath): MaybePromise<unknown> {
    try {
      this.descend(value, path, undefined);
    } catch (error) {
      // Checks that have started may still reject, and nobody would be listening.
      void Promise.allSettled(this.pending);
      throw error;
    }
    return this.pending.length > 0 ? Promise.all(this.pending) : undefined;
  }

  note(failures: Failures | undefined, name: string, message: Failures[number][1]): Failures | undefined {
    if (message === undefined) return failures;
    if (isPromiseLike(message)) this.pending.push(message);
    return [...(failures ?? []), [name, message]];
  }

  conclude(checks: PropertyChecks, value: unknown, failures: Failures | undefined, path: FieldPath): void {
    if (failures) this.report(failures, path.property(checks.name));
    if (checks.descends) this.descend(value, path.property(checks.name), checks.nestedRule);
  }

  private descend(value: unknown, path: FieldPath, nestedRule: Rule | undefined): void {
    if (typeof value !== 'object' || value === null) {
      if (nestedRule && value !== undefined) {
        const args = { ...subjectOf(nestedRule, Function), object: nestedRule.target as object, value };
        this.modelState.addError(path.key, messageOf(nestedRule, args));
      }
      return;
    }
    const result = bindingResultOf(value);
    if (this.isRepeat(value, result)) return;
    if (result || !isCollection(value)) {
      this.validateObject(value, result?.path ?? path, result);
    } else if (value instanceof Map) {
      for (const [key, item] of value) this.descend(item, path.item(String(key)), nestedRule);
    } else {
      let index = 0;
      for (const item of value) this.descend(item, path.item(index++), nestedRule);
    }
  }

  /** A binder may return any graph, cycles included. Marking a bound model is cheaper than growing the set. */
  private isRepeat(value: object, result: BindingResult | undefined): boolean {
    if (result) {
      const isSeen = result.validatedBy === this.mark;
      result.validatedBy = this.mark;
      return isSeen;
    }
    if (Array.isArray(value)) return false;
    this.visited ??= new Set();
    return this.visited.size === this.visited.add(value).size;
  }

  private validateObject(object: object, path: FieldPath, result: BindingResult | undefined): void {
    const type =
      result?.plan.type ?? (Object.getPrototypeOf(object) as { constructor?: Type } | null)?.constructor;
    if (typeof type !== 'function') return;
    const { properties, unrolled, isDelegated } = this.planner.checksOf(type);
    if (isDelegated) return this.delegate(object, path);
    const skipsSome = result && (result.refused !== undefined || result.plan.withheld.size > 0);
    if (unrolled && !skipsSome) return unrolled(object, path, this);

    for (const checks of properties) {
      const value = (object as Record<string, unknown>)[checks.property];
      if (result?.refused?.has(checks.property)) {
        this.rewordRefusal(object, checks, result.refused.get(checks.property), path);
      } else if (!isWithheld(checks.property, value, result) && holdsAll(checks, object, value)) {
        this.conclude(checks, value, this.runChecks(checks.checks, object, value), path);
      }
    }
  }

  private runChecks(
    checks: readonly ConstraintCheck[],
    object: object,
    value: unknown,
  ): Failures | undefined {
    let failures: Failures | undefined;
    for (const check of checks)
      failures = this.note(failures, check.name, check.run(object, value, this.request));
    return failures;
  }

  private report(failures: Failures, { key }: FieldPath): void {
    const add = (messages: (string | undefined)[]): void => {
      for (const message of lastOfEachName(failures, messages)) this.modelState.addError(key, message);
    };
    const messages = failures.map(([, message]) => message);
    if (messages.some(isPromiseLike)) this.pending.push(Promise.all(messages).then(add));
    else add(messages as string[]);
  }

  /** JSON of the wrong type gets the messages that `ValidationPipe` would give, where the rules have any. */
  private rewordRefusal(object: object, checks: PropertyChecks, sent: unknown, path: FieldPath): void {
    if (sent === undefined) return;
    const failures = this.runChecks(
      checks.checks.filter((check) => check.isPure),
      object,
      sent,
    );
    const messages =
      failures &&
      lastOfEachName(
        failures,
        failures.map(([, message]) => message as string),
      );
    if (messages) this.modelState.reword(path.property(checks.name).key, messages);
  }

  private delegate(object: object, path: FieldPath): void {
    const options = { groups: [...this.planner.groups], forbidUnknownValues: false };
    const reportAll = (errors: ValidationError[]): void =>
      errors.forEach((error) => this.reportDelegated(error, path));
    this.pending.push(validate(object, options).then(reportAll));
  }

  private reportDelegated(error: ValidationError, parent: FieldPath): void {
    const { target = {}, property } = error;
    const result = bindingResultOf(target);
    if (result?.refused?.has(property) || isWithheld(property, error.value, result)) return;
    const name = result?.plan.properties.find((one) => one.property === property)?.name ?? property;
    const path = isCollection(target) ? parent.item(property) : (result?.path ?? parent).property(name);
    for (const message of Object.values(error.constraints ?? {})) this.modelState.addError(path.key, message);
    for (const child of error.children ?? []) this.reportDelegated(child, path);
  }
}

/** A client cannot be blamed for leaving out what it may not send. */
function isWithheld(property: string, value: unknown, result: BindingResult | undefined): boolean {
  return value === undefined && result !== undefined && result.plan.withheld.has(property);
}

function holdsAll({ conditions }: PropertyChecks, object: object, value: unknown): boolean {
  return conditions.length === 0 || conditions.every((condition) => condition(object, value));
}

function lastOfEachName(failures: Failures, messages: readonly (string | undefined)[]): string[] {
  const byName = new Map<string, string>();
  failures.forEach(([name], index) => messages[index] !== undefined && byName.set(name, messages[index]));
  return [...byName.values()];
}
