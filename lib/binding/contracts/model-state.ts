import { DEFAULT_LIMITS } from '../../core/limits.js';
import type { BindingProblem } from './binding-problem.js';
import { exceptionFor, type LocatedError, type ValidationSettings } from './validation-settings.js';

/** Where a field is: the names and indexes that lead to it. */
interface Location {
  readonly segments: readonly string[];
}

/** @internal */
export interface RecordedError {
  message: string;
  /** Undefined for an error that the app added itself. */
  readonly problem?: BindingProblem;
  readonly location?: Location;
}

/** What went wrong while binding and validating, keyed by the path that was posted, such as `lines[2].qty`. */
export class ModelState {
  private byFoldedKey?: Map<string, [key: string, errors: RecordedError[]]>;
  private count = 0;
  private maxErrors = DEFAULT_LIMITS.errors;
  private lookUp?: (key: string) => readonly string[];
  private settings?: ValidationSettings;

  /** @internal */
  static forRequest(
    maxErrors: number,
    lookUp: (key: string) => readonly string[],
    settings?: ValidationSettings,
  ): ModelState {
    const state = new ModelState();
    state.maxErrors = maxErrors;
    state.lookUp = lookUp;
    state.settings = settings;
    return state;
  }

  /** True while there is no error. */
  get isValid(): boolean {
    return this.count === 0;
  }

  /** The messages of each key that has any. The empty key holds those about the whole request. */
  get errors(): Record<string, string[]> {
    return Object.fromEntries(
      Array.from(this.byFoldedKey?.values() ?? [], ([key, errors]) => [key, messagesOf(errors)]),
    );
  }

  /** @internal Grows with every error, even a repeated one or one past the limit. */
  get errorCount(): number {
    return this.count;
  }

  /** Records an error. Errors past `limits.errors` are replaced by one message under the empty key. */
  addError(key: string, message: string): void {
    this.add(key, { message });
  }

  /** @internal */
  addProblem(problem: BindingProblem, location: Location): void {
    this.add(problem.key, { message: problem.message, problem, location });
  }

  /** @internal The errors themselves, so that `binding.messages` can reword them. */
  get recorded(): RecordedError[] {
    return [...(this.byFoldedKey?.values() ?? [])].flatMap(([, errors]) => errors);
  }

  /** The messages of one key, in any letter case. */
  errorsFor(key: string): string[] {
    return messagesOf(this.byFoldedKey?.get(fold(key))?.[1] ?? []);
  }

  /** The text that was sent for a key, to show in a refused form. Repeated values are joined with commas. */
  attemptedValue(key: string): string | undefined {
    const texts = this.lookUp?.(key) ?? [];
    return texts.length > 0 ? texts.join(',') : undefined;
  }

  /** Throws the usual 400 if there is any error, as for a handler that does not take the `ModelState`. */
  throwIfInvalid(): void {
    if (!this.isValid) throw this.toException();
  }

  /** @internal The answer to a request with these errors. Only a caller that can wait gets a promise of one. */
  toException(canWait = false): unknown {
    const locate = (): LocatedError[] =>
      [...(this.byFoldedKey?.values() ?? [])].flatMap(([key, errors]) =>
        errors.map(({ message, problem, location }) => ({
          segments: location?.segments ?? key.match(/[^.[\]]+/g) ?? [],
          code: problem?.code ?? 'custom',
          message,
          value: problem?.value,
        })),
      );
    return exceptionFor(this.settings ?? {}, this.errors, locate, canWait);
  }

  /** What `JSON.stringify` writes. */
  toJSON(): { isValid: boolean; errors: Record<string, string[]> } {
    return { isValid: this.isValid, errors: this.errors };
  }

  /** @internal Takes back a key's errors, for the caller to add better ones. False if it has none. */
  retract(key: string): boolean {
    const errors = this.byFoldedKey?.get(fold(key))?.[1];
    this.count -= errors?.splice(0).length ?? 0;
    return errors !== undefined;
  }

  private add(key: string, error: RecordedError): void {
    this.count++;
    if (this.count < this.maxErrors) this.record(key, error);
    else if (this.count === this.maxErrors)
      this.record('', { message: 'There are more errors than can be reported' });
  }

  private record(key: string, error: RecordedError): void {
    this.byFoldedKey ??= new Map();
    const errors = this.byFoldedKey.get(fold(key))?.[1];
    if (!errors) this.byFoldedKey.set(fold(key), [key, [error]]);
    else if (!errors.some(({ message }) => message === error.message)) errors.push(error);
  }
}

/** Two rules may have been reworded to one message. */
function messagesOf(errors: readonly RecordedError[]): string[] {
  return [...new Set(errors.map(({ message }) => message))];
}

/** Names ignore case, but a dictionary's keys, in brackets, do not. */
function fold(key: string): string {
  return key.replace(/(\[[^\]]*\]?)|[^[]+/g, (part, bracketed?: string) => bracketed ?? part.toLowerCase());
}
