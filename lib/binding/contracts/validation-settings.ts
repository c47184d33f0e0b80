import { STATUS_CODES } from 'node:http';
import { ValidationError } from 'class-validator';
import { type FieldErrors, httpErrorOf, invalidInput } from '../../core/invalid-input.js';
import { isPromiseLike } from '../../core/maybe-promise.js';

/** The options of a global validation pipe that hold for `From*` and `Bind*` arguments too. */
export interface ValidationSettings {
  readonly errorHttpStatusCode?: number;
  readonly exceptionFactory?: (errors: ValidationError[]) => unknown;
  readonly disableErrorMessages?: boolean;
  readonly stopAtFirstError?: boolean;
  /** The rules that run for an argument that names no groups of its own. */
  readonly groups?: readonly string[];
  /** Converts JSON by every property's type, as if `@Type` named it. */
  readonly enableImplicitConversion?: boolean;
  /** Refuses a member of a JSON object that its class does not declare. */
  readonly forbidNonWhitelisted?: boolean;
}

/** One error, with the names and indexes that lead to its field. */
export interface LocatedError {
  readonly segments: readonly string[];
  readonly code: string;
  readonly message: string;
  readonly value: unknown;
}

/** What is thrown for invalid input under these settings. */
export function exceptionFor(
  settings: ValidationSettings,
  errors: FieldErrors,
  locate: () => readonly LocatedError[],
  canWait: boolean,
): unknown {
  const { exceptionFactory, errorHttpStatusCode: statusCode = 400, disableErrorMessages } = settings;
  if (exceptionFactory) {
    const made = exceptionFactory(validationErrorsOf(locate()));
    if (canWait || !isPromiseLike(made)) return made;
    // `throwIfInvalid` cannot wait for an asynchronous factory, so it throws the usual error.
    Promise.resolve(made).catch(() => undefined);
  }
  if (statusCode === 400 && !disableErrorMessages) return invalidInput(errors);
  const error = STATUS_CODES[statusCode];
  const body = disableErrorMessages
    ? { statusCode, message: error }
    : { ...(invalidInput(errors).getResponse() as object), statusCode, error };
  return httpErrorOf(statusCode, body);
}

/** The errors as class-validator gives them: a tree of properties, each with its messages by rule. */
function validationErrorsOf(located: readonly LocatedError[]): ValidationError[] {
  const roots: ValidationError[] = [];
  for (const { segments, code, message, value } of located) {
    let siblings = roots;
    let node!: ValidationError;
    for (const property of segments.length > 0 ? segments : ['']) {
      const known = siblings.find((one) => one.property === property);
      node = known ?? Object.assign(new ValidationError(), { property, children: [] });
      if (!known) siblings.push(node);
      siblings = node.children as ValidationError[];
    }
    const constraints = (node.constraints ??= {});
    // Two messages may share a code, and neither may be lost.
    constraints[code in constraints ? `${code}${Object.keys(constraints).length + 1}` : code] = message;
    node.value ??= value;
  }
  return roots;
}
