import type { Type } from '@nestjs/common';
import {
  getMetadataStorage,
  type MetadataStorage,
  type ValidationArguments,
  type ValidatorConstraintInterface,
} from 'class-validator';
import { andThen, isPromiseLike, type MaybePromise } from '../../core/maybe-promise.js';
import type { MvcRequest } from '../../core/mvc-request.js';
import { messageOf, subjectOf } from '../../models/rule-message.js';
import { isBuiltInRule, type Rule } from '../../models/validation-metadata.js';
import type { ProviderLocator, ProviderSource } from '../../platform/nest/provider.locator.js';

type ConstraintMetadata = ReturnType<MetadataStorage['getTargetValidatorConstraints']>[number];

/** Everything that is checked on one property. */
export interface PropertyChecks {
  readonly property: string;
  /** The name on the wire, which errors are keyed by. */
  readonly name: string;
  /** From `@Display`. */
  readonly label?: string;
  /** `@IsOptional` and `@ValidateIf`: the property is checked only if all hold. */
  readonly conditions: readonly ((object: object, value: unknown) => unknown)[];
  /** Whether one of `conditions` is the app's code. */
  readonly hasOwnCondition: boolean;
  readonly checks: readonly ConstraintCheck[];
  /** `@ValidateNested`. */
  readonly nestedRule: Rule | undefined;
  /** Also true for a property that our own decorators declare, whose models are always validated. */
  readonly descends: boolean;
}

/** One constraint of one rule, ready to run. */
export class ConstraintCheck {
  // Copied out of the rule, since rules come in many shapes and reading them is the slower for it.
  readonly subject: ReturnType<typeof subjectOf>;
  private readonly isForEach: boolean;
  private readonly validateIf: Rule['validateIf'];

  private instance?: ValidatorConstraintInterface;

  private constructor(
    /** A later failure of the same name replaces an earlier one, as in class-validator. */
    readonly name: string,
    readonly rule: Rule,
    type: Type,
    private readonly metadata: ConstraintMetadata,
    private readonly provider: ProviderSource<ValidatorConstraintInterface> | undefined,
    private readonly label: string | undefined,
  ) {
    this.subject = subjectOf(rule, type);
    this.isForEach = Boolean(rule.each);
    this.validateIf = rule.validateIf;
  }

  /** A constraint that is a provider comes from Nest, in any scope, with no need for `useContainer`. */
  static allOf(rule: Rule, type: Type, providers: ProviderLocator, label?: string): ConstraintCheck[] {
    return getMetadataStorage()
      .getTargetValidatorConstraints(rule.constraintCls)
      .map((metadata) => {
        const provider = providers.find(metadata.target as Type<ValidatorConstraintInterface>);
        return new ConstraintCheck(metadata.name || rule.type, rule, type, metadata, provider, label);
      });
  }

  /** Whether it is one of class-validator's own, which are synchronous and take a value of any type. */
  get isPure(): boolean {
    return isBuiltInRule(this.name);
  }

  /** Its constraint, where running the check calls none of the app's code. */
  get builtInConstraint(): ValidatorConstraintInterface | undefined {
    return this.isPure && !this.validateIf && !this.provider ? this.metadata.instance : undefined;
  }

  /** Gives the message if the value fails. */
  run(object: object, value: unknown, request: MvcRequest): MaybePromise<string | undefined> {
    const { validateIf } = this;
    if (validateIf && !validateIf(object, value)) return undefined;
    if (!this.provider) return this.runWith((this.instance ??= this.metadata.instance), object, value);
    return andThen(this.provider(request), (constraint) => this.runWith(constraint, object, value));
  }

  private runWith(
    constraint: ValidatorConstraintInterface,
    object: object,
    value: unknown,
  ): MaybePromise<string | undefined> {
    const { targetName, property, constraints } = this.subject;
    const args = { targetName, property, object, value, constraints };
    const verdict = this.isForEach
      ? verdictOnEach(constraint, value, args)
      : verdictOn(constraint, value, args);
    return verdict === true ? undefined : this.messageUnless(verdict, args, constraint);
  }

  messageUnless(
    verdict: MaybePromise<boolean>,
    args: ValidationArguments,
    constraint: ValidatorConstraintInterface,
  ): MaybePromise<string | undefined> {
    return andThen(verdict, (passes) =>
      passes ? undefined : messageOf(this.rule, args, constraint, this.label),
    );
  }
}

function verdictOn(
  constraint: ValidatorConstraintInterface,
  value: unknown,
  args: ValidationArguments,
): MaybePromise<boolean> {
  try {
    return constraint.validate(value, args);
  } catch (error) {
    return verdictOfThrow(error);
  }
}

/** validator.js measures text with encodeURI, which throws on half a surrogate pair. Any other error stands. */
export function verdictOfThrow(error: unknown): false {
  if ((error as Error | undefined)?.name === 'URIError') return false;
  throw error;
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
