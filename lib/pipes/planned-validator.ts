// @ts-expect-error class-validator publishes this module without types. It fills in a message's `$property` and so on.
import * as utilsModule from 'class-validator/cjs/validation/ValidationUtils.js';
import {
  validate,
  type ValidationArguments,
  ValidationError,
  ValidationTypes,
  type ValidatorOptions,
} from 'class-validator';
import { type Check, type ClassRules, type PropertyRules, type Rule, rulesFinderFor } from './class-rules.js';

type Row = Record<string, unknown>;

const { ValidationUtils } = utilsModule as {
  ValidationUtils: {
    replaceMessageSpecialTokens(message: Rule['message'], args: ValidationArguments): string;
  };
};

/**
 * Gives the errors that class-validator's `validate` gives. That looks a class's rules up for every object, and makes
 * an error for every property. This looks them up once, and makes errors only where something may fail.
 */
export class PlannedValidator {
  private readonly rulesOf: (type: unknown) => ClassRules | null;
  private readonly pending: PromiseLike<unknown>[] = [];

  constructor(private readonly options: ValidatorOptions) {
    this.rulesOf = rulesFinderFor(options);
  }

  /** Each error has its `target` and `value`, whatever the options say. */
  run(object: object): ValidationError[] | Promise<ValidationError[]> {
    const errors: ValidationError[] = [];
    this.checkObject(object as Row, errors);
    return this.pending.length === 0 ? pruned(errors) : Promise.all(this.pending).then(() => pruned(errors));
  }

  private checkObject(object: Row, errors: ValidationError[]): void {
    const rules = this.rulesOf(object.constructor);
    if (!rules) {
      const options = { ...this.options, validationError: {} };
      return void this.pending.push(
        validate(object, options).then((found) => found.forEach((one) => errors.push(one))),
      );
    }
    if (this.options.whitelist) this.checkWhitelist(object, rules, errors);
    for (const property of rules.properties) {
      const error = this.checkProperty(object, property);
      if (error) errors.push(error);
    }
  }

  private checkWhitelist(object: Row, { whitelist }: ClassRules, errors: ValidationError[]): void {
    for (const name of Object.keys(object)) {
      if (whitelist[name]?.length) continue;
      if (!this.options.forbidNonWhitelisted) {
        delete object[name];
        continue;
      }
      const constraints = { [ValidationTypes.WHITELIST]: `property ${name} should not exist` };
      errors.push(Object.assign(errorFor(object, name, object[name]), { children: undefined, constraints }));
    }
  }

  private checkProperty(object: Row, rules: PropertyRules): ValidationError | undefined {
    const value = object[rules.name];
    let applies = true;
    // Every condition is asked, even after one has said no.
    for (const { constraints } of rules.conditions) applies = constraints[0](object, value) && applies;
    if (!applies) return undefined;

    let error: ValidationError | undefined;
    for (const check of rules.presenceChecks) error = this.runCheck(check, object, value, error);
    if (this.isSkipped(value)) return error;
    for (const check of rules.checks) error = this.runCheck(check, object, value, error);
    return rules.nested && !this.hasStopped(error)
      ? this.checkNested(rules.nested, object, rules.name, value, error)
      : error;
  }

  /** Gives the property's error, which it makes if there is none yet and the check fails or has yet to answer. */
  private runCheck(
    check: Check,
    object: Row,
    value: unknown,
    earlier: ValidationError | undefined,
  ): ValidationError | undefined {
    if (this.hasStopped(earlier)) return earlier;
    const { rule, constraint } = check;
    const args = argumentsFor(rule, object, value);
    const items = rule.each && itemsOf(value);
    const verdict = items
      ? verdictOnAll(items.map((item) => constraint.validate(item, args)))
      : constraint.validate(value, args);
    if (verdict && !isThenable(verdict)) return earlier;

    const error = earlier ?? errorFor(object, rule.propertyName, value);
    if (verdict)
      this.pending.push(verdict.then((isValid) => isValid || this.report(error, rule, object, check)));
    else this.report(error, rule, object, check);
    return error;
  }

  private checkNested(
    rule: Rule,
    owner: object,
    name: string,
    value: unknown,
    earlier?: ValidationError,
  ): ValidationError | undefined {
    if (value === undefined) return earlier;
    const children: ValidationError[] = [];
    const pendingBefore = this.pending.length;
    if (Array.isArray(value) || value instanceof Set || value instanceof Map) {
      const items = (value instanceof Set ? [...value] : value) as unknown[];
      items.forEach((item, key) => {
        const error = !this.isSkipped(item) && this.checkNested(rule, value, key.toString(), item);
        if (error) children.push(error);
      });
    } else if (value instanceof Object) {
      this.checkObject(value as Row, children);
    } else {
      const error = earlier ?? errorFor(owner, name, value);
      this.report(error, rule, rule.target as object);
      return error;
    }
    if (children.length === 0 && this.pending.length === pendingBefore) return earlier;
    return Object.assign(earlier ?? errorFor(owner, name, value), { children });
  }

  private report(error: ValidationError, rule: Rule, object: object, check?: Check): void {
    const args = argumentsFor(rule, object, error.value);
    const message =
      rule.message ||
      (!this.options.dismissDefaultMessages && check?.constraint.defaultMessage
        ? check.constraint.defaultMessage(args)
        : '');
    (error.constraints as Row)[check?.name ?? rule.type] = ValidationUtils.replaceMessageSpecialTokens(
      message,
      args,
    );
  }

  private isSkipped(value: unknown): boolean {
    if (value !== undefined && value !== null) return false;
    const { skipMissingProperties, skipNullProperties, skipUndefinedProperties } = this.options;
    return (
      skipMissingProperties === true ||
      (value === null ? skipNullProperties : skipUndefinedProperties) === true
    );
  }

  private hasStopped(error: ValidationError | undefined): boolean {
    return error !== undefined && Boolean(this.options.stopAtFirstError) && hasConstraints(error);
  }
}

function argumentsFor(
  { propertyName, constraints }: Rule,
  object: object,
  value: unknown,
): ValidationArguments {
  return { targetName: object.constructor.name, property: propertyName, object, value, constraints };
}

function errorFor(target: object, property: string, value: unknown): ValidationError {
  return Object.assign(new ValidationError(), { target, value, property, children: [], constraints: {} });
}

function itemsOf(value: unknown): unknown[] | undefined {
  if (Array.isArray(value)) return value;
  return value instanceof Set || value instanceof Map ? [...value.values()] : undefined;
}

function verdictOnAll(verdicts: (boolean | Promise<boolean>)[]): boolean | Promise<boolean> {
  return verdicts.some(isThenable)
    ? Promise.all(verdicts).then((all) => all.every(Boolean))
    : verdicts.every(Boolean);
}

function isThenable(value: unknown): value is Promise<boolean> {
  return typeof value === 'object' && typeof (value as Partial<Promise<unknown>> | null)?.then === 'function';
}

function hasConstraints({ constraints = {} }: ValidationError): boolean {
  return Object.keys(constraints).length > 0;
}

/** Drops the errors that were made for an asynchronous check which then passed. */
function pruned(errors: ValidationError[]): ValidationError[] {
  return errors.filter((error) => {
    error.children &&= pruned(error.children);
    if (hasConstraints(error)) return true;
    delete error.constraints;
    return Boolean(error.children?.length);
  });
}
