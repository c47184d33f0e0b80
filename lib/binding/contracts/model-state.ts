import { invalidInput } from '../../core/invalid-input.js';
import { DEFAULT_LIMITS } from '../../core/limits.js';

/** What went wrong while binding and validating, keyed by the path that was posted, such as `lines[2].qty`. */
export class ModelState {
  private byFoldedKey?: Map<string, [key: string, messages: string[]]>;
  private count = 0;
  private maxErrors = DEFAULT_LIMITS.errors;
  private lookUp?: (key: string) => readonly string[];

  /** @internal */
  static forRequest(maxErrors: number, lookUp: (key: string) => readonly string[]): ModelState {
    const state = new ModelState();
    state.maxErrors = maxErrors;
    state.lookUp = lookUp;
    return state;
  }

  /** True while there is no error. */
  get isValid(): boolean {
    return this.count === 0;
  }

  /** The messages of each key that has any. The empty key holds those about the whole request. */
  get errors(): Record<string, string[]> {
    return Object.fromEntries(
      Array.from(this.byFoldedKey?.values() ?? [], ([key, messages]) => [key, [...messages]]),
    );
  }

  /** @internal Grows with every error, even a repeated one or one past the limit. */
  get errorCount(): number {
    return this.count;
  }

  /** Records an error. Past `limits.errors`, one message under the empty key stands for the rest. */
  addError(key: string, message: string): void {
    this.count++;
    if (this.count < this.maxErrors) this.record(key, message);
    else if (this.count === this.maxErrors) this.record('', 'There are more errors than can be reported');
  }

  /** The messages of one key, in any letter case. */
  errorsFor(key: string): string[] {
    return [...(this.byFoldedKey?.get(fold(key))?.[1] ?? [])];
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

  /** @internal The answer to a request with these errors. */
  toException(): unknown {
    return invalidInput(this.errors);
  }

  /** What `JSON.stringify` writes. */
  toJSON(): { isValid: boolean; errors: Record<string, string[]> } {
    return { isValid: this.isValid, errors: this.errors };
  }

  /** @internal Swaps a key's messages for better ones. */
  reword(key: string, messages: readonly string[]): void {
    const entry = this.byFoldedKey?.get(fold(key));
    if (!entry) return;
    this.count -= entry[1].splice(0).length;
    for (const message of messages) this.addError(key, message);
  }

  private record(key: string, message: string): void {
    this.byFoldedKey ??= new Map();
    const messages = this.byFoldedKey.get(fold(key))?.[1];
    if (!messages) this.byFoldedKey.set(fold(key), [key, [message]]);
    else if (!messages.includes(message)) messages.push(message);
  }
}

/** Names ignore case, but a dictionary's keys, in brackets, do not. */
function fold(key: string): string {
  return key.replace(/(\[[^\]]*\]?)|[^[]+/g, (part, bracketed?: string) => bracketed ?? part.toLowerCase());
}
