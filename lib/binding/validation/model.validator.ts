import type { Type } from '@nestjs/common';
import { validate, type ValidationError } from 'class-validator';
import { isPromiseLike, type MaybePromise } from '../../core/maybe-promise.js';
import type { MvcRequest } from '../../core/mvc-request.js';
import { isPlainObject } from '../../core/plain-object.js';
import { messageOf, subjectOf } from '../../models/rule-message.js';
import { isBuiltInRule, type Rule, rulesOf } from '../../models/validation-metadata.js';
import { type BindingResult, bindingResultOf } from '../read/binding-result.js';
import type { FieldPath } from '../read/field-path.js';
import { isEmptyValue, type RequestBinding } from '../read/request-binding.js';
import { type ConstraintCheck, isCollection, type PropertyChecks } from './constraint-check.js';
import type { CheckListener, Failures } from './unrolled-checks.js';
import type { ValidationPlanner } from './validation.planner.js';

const PRESENCE_RULES = ['isDefined', 'isNotEmpty'];

/** Validates one bound value into the `ModelState`, with class-validator's verdicts and messages. */
export class ModelValidator implements CheckListener {
  private readonly pending: Promise<unknown>[] = [];
  private readonly visited = new Set<object>();

  readonly request: MvcRequest;

  constructor(
    private readonly planner: ValidationPlanner,
    private readonly binding: RequestBinding,
  ) {
    this.request = binding.request;
  }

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

  note(
    failures: Failures | undefined,
    name: string,
    message: Failures[number][1],
    check: ConstraintCheck,
  ): Failures | undefined {
    if (message === undefined) return failures;
    if (isPromiseLike(message)) this.pending.push(message);
    return [...(failures ?? []), [name, message, check]];
  }

  conclude(
    checks: PropertyChecks,
    value: unknown,
    failures: Failures | undefined,
    modelPath: FieldPath,
  ): void {
    const path = modelPath.property(checks.name, checks.label);
    if (failures && this.reportBlank(failures, value, path)) return;
    if (failures) this.report(failures, value, path);
    const isStopped = failures && this.binding.validation.stopAtFirstError && typeof value !== 'object';
    if (checks.descends && !isStopped) this.descend(value, path, checks.nestedRule);
  }

  private descend(value: unknown, path: FieldPath, nestedRule: Rule | undefined): void {
    if (typeof value !== 'object' || value === null) {
      if (nestedRule && value !== undefined) {
        const args = { ...subjectOf(nestedRule, Function), object: nestedRule.target as object, value };
        this.binding.report(
          path,
          nestedRule.type,
          messageOf(nestedRule, args, undefined, path.display),
          value,
        );
      }
      return;
    }
    const result = bindingResultOf(value);
    if (this.isRepeat(value)) return;
    if (!result && isPlainObject(value)) {
      // A `Record` has no rules of its own, but the models that were bound into it do.
      for (const [key, item] of Object.entries(value))
        if (typeof item === 'object' && item && bindingResultOf(item))
          this.descend(item, path.item(key), undefined);
    } else if (result || !isCollection(value)) {
      this.validateObject(value, result?.path ?? path, result);
    } else if (value instanceof Map) {
      for (const [key, item] of value) this.descend(item, path.item(String(key)), nestedRule);
    } else {
      let index = 0;
      for (const item of value) this.descend(item, path.item(index++), nestedRule);
    }
  }

  /** Whether this object has been validated already. A binder may return a graph with cycles. */
  private isRepeat(value: object): boolean {
    return !Array.isArray(value) && this.visited.size === this.visited.add(value).size;
  }

  private validateObject(object: object, path: FieldPath, result: BindingResult | undefined): void {
    const type =
      result?.plan.type ?? (Object.getPrototypeOf(object) as { constructor?: Type } | null)?.constructor;
    if (typeof type !== 'function') return;
    const { properties, unrolled, isDelegated, promised } = this.planner.checksOf(type);
    if (isDelegated && (promised?.some((property) => isPromiseLike(Reflect.get(object, property))) ?? true))
      return this.delegate(object, path);
    const skipsSome = result && (result.refused !== undefined || result.plan.withheld.size > 0);
    if (unrolled && !skipsSome && !this.binding.validation.stopAtFirstError)
      return unrolled(object, path, this);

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
    for (const check of checks) {
      failures = this.note(failures, check.name, check.run(object, value, this.request), check);
      // As in class-validator, a check that is still running stops no other.
      if (this.binding.validation.stopAtFirstError && typeof failures?.at(-1)?.[1] === 'string') break;
    }
    return failures;
  }

  private report(failures: Failures, value: unknown, path: FieldPath): void {
    const add = (messages: (string | undefined)[]): void => {
      // Of two failures with one name, class-validator keeps the later.
      const byName = new Map<string, [message: string, args: unknown[] | undefined]>();
      failures.forEach(([name, , check], index) => {
        const message = messages[index];
        const isStopped = this.binding.validation.stopAtFirstError && byName.size > 0;
        if (message !== undefined && !isStopped) byName.set(name, [message, check?.rule.constraints]);
      });
      for (const [name, [message, args]] of byName) this.binding.report(path, name, message, value, args);
    };
    const messages = failures.map(([, message]) => message);
    if (messages.some(isPromiseLike)) this.pending.push(Promise.all(messages).then(add));
    else add(messages as string[]);
  }

  /** A blank field fails every rule at once, and a visitor needs to hear only that it is required. */
  private reportBlank(failures: Failures, value: unknown, path: FieldPath): boolean {
    if (!isEmptyValue(value) || !this.binding.speaksToVisitors(path)) return false;
    // If only the app's own rules failed, keep their messages, because they may concern more than this field.
    if (!failures.some(([, , check]) => check?.isPure)) return false;
    const own = failures.find(([name, , check]) => PRESENCE_RULES.includes(name) && check?.rule.message)?.[1];
    this.binding.report(path, 'required', typeof own === 'string' ? own : `${path.label} is required`, value);
    return true;
  }

  /** JSON of the wrong type gets the messages that `ValidationPipe` would give, where the rules have any. */
  private rewordRefusal(object: object, checks: PropertyChecks, sent: unknown, modelPath: FieldPath): void {
    if (sent === undefined) return;
    const path = modelPath.property(checks.name, checks.label);
    const pure = checks.checks.filter((check) => check.isPure);
    const failures = this.runChecks(pure, object, sent);
    if (failures && this.binding.modelState.retract(path.key) && !this.reportBlank(failures, sent, path))
      this.report(failures, sent, path);
  }

  private delegate(object: object, path: FieldPath): void {
    const { stopAtFirstError } = this.binding.validation;
    const options = { groups: [...this.planner.groups], forbidUnknownValues: false, stopAtFirstError };
    const reportAll = (errors: ValidationError[]): void =>
      errors.forEach((error) => this.reportDelegated(error, path));
    this.pending.push(validate(object, options).then(reportAll));
  }

  private reportDelegated(error: ValidationError, parent: FieldPath): void {
    const { target = {}, property } = error;
    const result = bindingResultOf(target);
    if (result?.refused?.has(property) || isWithheld(property, error.value, result)) return;
    const { name = property, label } = result?.plan.properties.find((one) => one.property === property) ?? {};
    const path = isCollection(target)
      ? parent.item(property)
      : (result?.path ?? parent).property(name, label);
    const failures = Object.entries(error.constraints ?? {});
    if (
      isEmptyValue(error.value) &&
      this.binding.speaksToVisitors(path) &&
      failures.some(([code]) => isBuiltInRule(code))
    ) {
      this.binding.refuseMissing(path);
    } else {
      const rules = rulesOf(target.constructor as Type).get(property);
      for (const [code, text] of failures) {
        const message = label && text.startsWith(`${property} `) ? label + text.slice(property.length) : text;
        this.binding.report(
          path,
          code,
          message,
          error.value,
          rules?.find((rule) => rule.name === code)?.constraints,
        );
      }
    }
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
