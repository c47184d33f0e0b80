import type { Type } from '@nestjs/common';
import * as classValidator from 'class-validator';
import {
  getMetadataStorage,
  type ValidationArguments,
  type ValidatorConstraintInterface,
} from 'class-validator';
import { andThen, isPromiseLike, type MaybePromise } from '../../core/maybe-promise.js';
import type { MvcRequest } from '../../core/mvc-request.js';
import type { ProviderLocator, ProviderSource } from '../../platform/provider.locator.js';
import type { Rule } from './validation-metadata.js';

const TOKEN = /\$(?:constraint(\d+)|value|property|target)/g;
// It exports each rule's name as a constant.
const BUILT_IN_NAMES = new Set<unknown>(Object.values(classValidator));

/** One constraint of one rule, ready to run. */
export class ConstraintCheck {
  private constructor(
    /** A later failure of the same name replaces an earlier one, as in class-validator. */
    readonly name: string,
    private readonly rule: Rule,
    private readonly constraint: ProviderSource<ValidatorConstraintInterface>,
  ) {}

  /** A constraint that is a provider comes from Nest, in any scope, with no need for `useContainer`. */
  static allOf(rule: Rule, providers: ProviderLocator): ConstraintCheck[] {
    return getMetadataStorage()
      .getTargetValidatorConstraints(rule.constraintCls)
      .map((metadata) => {
        let instance: ValidatorConstraintInterface | undefined;
        const provided = providers.find(metadata.target as Type<ValidatorConstraintInterface>);
        const source = provided ?? (() => (instance ??= metadata.instance));
        return new ConstraintCheck(metadata.name || rule.type, rule, source);
      });
  }

  /** Whether it is one of class-validator's own, which are synchronous and take a value of any type. */
  get isPure(): boolean {
    return BUILT_IN_NAMES.has(this.name);
  }

  /** Gives the message if the value fails. */
  run(object: object, value: unknown, request: MvcRequest): MaybePromise<string | undefined> {
    const { rule } = this;
    if (rule.validateIf && !rule.validateIf(object, value)) return undefined;
    const constraint = this.constraint(request);
    if (isPromiseLike(constraint))
      return constraint.then((resolved) => this.runWith(resolved, object, value));
    return this.runWith(constraint, object, value);
  }

  private runWith(
    constraint: ValidatorConstraintInterface,
    object: object,
    value: unknown,
  ): MaybePromise<string | undefined> {
    const args = argumentsOf(this.rule, object, value);
    const verdict = this.rule.each
      ? verdictOnEach(constraint, value, args)
      : verdictOn(constraint, value, args);
    if (verdict === true) return undefined;
    return andThen(verdict, (passes) => (passes ? undefined : messageOf(this.rule, args, constraint)));
  }
}

export function argumentsOf(
  { propertyName, constraints }: Rule,
  object: object,
  value: unknown,
): ValidationArguments {
  return { targetName: object.constructor?.name, property: propertyName, object, value, constraints };
}

export function messageOf(
  rule: Rule,
  args: ValidationArguments,
  constraint?: ValidatorConstraintInterface,
): string {
  const template = rule.message || constraint?.defaultMessage?.(args) || '';
  const text = typeof template === 'function' ? template(args) : template;
  // In one pass, so that a client's `$target` stays text.
  return String(text).replace(TOKEN, (token, position?: string) => {
    if (position) {
      const index = Number(position) - 1;
      return index < args.constraints?.length ? constraintText(args.constraints[index]) : token;
    }
    if (token === '$property') return args.property;
    if (token === '$target') return args.targetName;
    return ['string', 'boolean', 'number'].includes(typeof args.value) ? String(args.value) : token;
  });
}

function constraintText(constraint: unknown): string {
  if (Array.isArray(constraint)) return constraint.join(', ');
  return String(typeof constraint === 'symbol' ? constraint.description : constraint);
}

function verdictOn(
  constraint: ValidatorConstraintInterface,
  value: unknown,
  args: ValidationArguments,
): MaybePromise<boolean> {
  try {
    return constraint.validate(value, args);
  } catch (error) {
    // validator.js measures text with encodeURI, which throws on half a surrogate pair.
    if ((error as Error | undefined)?.name === 'URIError') return false;
    throw error;
  }
}

function verdictOnEach(
  constraint: ValidatorConstraintInterface,
  value: unknown,
  args: ValidationArguments,
): MaybePromise<boolean> {
  if (!isCollection(value)) return verdictOn(constraint, value, args);
  const verdicts = Array.from(value.values(), (item) => verdictOn(constraint, item, args));
  return verdicts.some(isPromiseLike)
    ? Promise.all(verdicts).then((all) => all.every(Boolean))
    : verdicts.every(Boolean);
}

export function isCollection(value: unknown): value is unknown[] | Set<unknown> | Map<unknown, unknown> {
  return Array.isArray(value) || value instanceof Set || value instanceof Map;
}
