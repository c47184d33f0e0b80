import type { MaybePromise } from '../../core/maybe-promise.js';
import type { MvcRequest } from '../../core/mvc-request.js';
import type { FieldPath } from '../read/field-path.js';
import { type ConstraintCheck, type PropertyChecks, verdictOfThrow } from './constraint-check.js';

export type Failures = [name: string, message: MaybePromise<string | undefined>, check?: ConstraintCheck][];

/** What a class's checks hand their findings to. */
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

let unrolledCount = 0;

/**
 * The loop over a class's checks, written out as a function of its own. In a shared loop V8 meets every class and
 * constraint at the same place, and can inline none. The source holds no name or value, only positions in a list.
 * Undefined where Node is told not to run generated code.
 */
export function unroll(properties: readonly PropertyChecks[]): UnrolledChecks | undefined {
  const constants: unknown[] = [];
  const nameOf = (constant: unknown): string => `$${constants.push(constant) - 1}`;
  const body = properties.map((checks) => sourceOfProperty(checks, nameOf)).join('');
  // Numbered, or V8 would take classes of one layout for one function again.
  const source = `'use strict'; // ${++unrolledCount}
    const [${constants.map((_, index) => `$${index}`).join()}] = constants;
    return (object, path, listener) => { let value, failures, args, verdict; ${body} };`;
  try {
    return (new Function('constants', source) as (constants: unknown[]) => UnrolledChecks)(constants);
  } catch (error) {
    if ((error as Error).name === 'EvalError') return undefined;
    throw error;
  }
}

type Namer = (constant: unknown) => string;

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
  const { directConstraint: constraint, subject } = check;
  if (!constraint) return note(`${$(check)}.run(object, value, listener.request)`);
  return `
    args = {
      targetName: ${$(subject.targetName)}, property: ${$(subject.property)}, object, value,
      constraints: ${$(subject.constraints)},
    };
    try { verdict = ${$(constraint)}.validate(value, args); }
    catch (error) { verdict = ${$(verdictOfThrow)}(error); }
    if (verdict !== true) ${note(`${$(check)}.messageUnless(verdict, args, ${$(constraint)})`)}`;
}
