import { generateFunction, type Namer } from '../../core/generated-function.js';
import type { MaybePromise } from '../../core/maybe-promise.js';
import type { MvcRequest } from '../../core/mvc-request.js';
import type { FieldPath } from '../read/field-path.js';
import { type ConstraintCheck, type PropertyChecks, verdictOfThrow } from './constraint-check.js';

export type Failures = [name: string, message: MaybePromise<string | undefined>, check?: ConstraintCheck][];

/** Receives the results of a class's checks. */
export interface CheckListener {
  readonly request: MvcRequest;
  /** Adds a check's message, if it has one, to those of its property. */
  note(
    failures: Failures | undefined,
    name: string,
    message: Failures[number][1],
    check: ConstraintCheck,
  ): Failures | undefined;
  /** Reports a property's failures, and goes on into its value. */
  conclude(checks: PropertyChecks, value: unknown, failures: Failures | undefined, path: FieldPath): void;
}

export type UnrolledChecks = (object: object, path: FieldPath, listener: CheckListener) => void;

/** The loop over a class's checks, written out as a function of its own. Undefined where Node forbids that. */
export function unroll(properties: readonly PropertyChecks[]): UnrolledChecks | undefined {
  return generateFunction(
    ($) => `(object, path, listener) => {
      let value, failures, args, verdict;
      ${properties.map((checks) => sourceOfProperty(checks, $)).join('')}
    }`,
  );
}

function sourceOfProperty(checks: PropertyChecks, $: Namer): string {
  const conditions = checks.conditions.map((condition) => `${$(condition)}(object, value)`);
  return `
    value = object[${$(checks.property)}];
    if (${conditions.join(' && ') || true}) {
      failures = undefined;
      ${checks.checks.map((check) => sourceOfCheck(check, $)).join('')}
      if (${checks.descends || 'failures'}) listener.conclude(${$(checks)}, value, failures, path);
    }`;
}

function sourceOfCheck(check: ConstraintCheck, $: Namer): string {
  const note = (message: string): string =>
    `failures = listener.note(failures, ${$(check.name)}, ${message}, ${$(check)});`;
  const { builtInConstraint: constraint, subject } = check;
  if (!constraint || check.rule.each) return note(`${$(check)}.run(object, value, listener.request)`);
  return `
    args = {
      targetName: ${$(subject.targetName)}, property: ${$(subject.property)}, object, value,
      constraints: ${$(subject.constraints)},
    };
    try { verdict = ${$(constraint)}.validate(value, args); }
    catch (error) { verdict = ${$(verdictOfThrow)}(error); }
    if (verdict !== true) ${note(`${$(check)}.messageUnless(verdict, args, ${$(constraint)})`)}`;
}
