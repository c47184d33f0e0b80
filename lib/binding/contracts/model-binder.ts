import type { MaybePromise } from '../../core/maybe-promise.js';
import type { MvcRequest } from '../../core/mvc-request.js';
import type { BindingType } from '../../models/types/binding-type.js';
import type { ModelState } from './model-state.js';

/** Makes one value from the request. It is an ordinary provider, in any module and any scope. */
export interface ModelBinder<T = unknown> {
  /** Report bad input with `modelState.addError`. What it returns is validated afterwards. */
  bind(context: BindingContext<T>): MaybePromise<T | null | undefined>;
}

/** The request's values as text, by keys such as `lines[0].qty`. Keys ignore case, whatever the format. */
export interface BindingValues {
  /** The first value of a key. */
  get(key: string): string | undefined;
  /** Every value of a key, from the first source that has it. */
  getAll(key: string): string[];
  /** Whether some key is the prefix, or continues it with `.` or `[`. */
  hasPrefix(prefix: string): boolean;
  /** Every key, once. */
  keys(): string[];
}

/** What a binder works with. */
export interface BindingContext<T = unknown> {
  /** The key to bind: the decorator's name, or a nested property's whole path. Empty if there is none. */
  readonly name: string;
  /** The type that is wanted. */
  readonly type: BindingType | undefined;
  readonly request: MvcRequest;
  readonly modelState: ModelState;
  /** The values of the argument's sources. */
  readonly values: BindingValues;
  /** Binds as if there were no binder, without validating. */
  bindDefault<Model = T>(): Promise<Model>;
  /** The body's bytes, decompressed, for a format that nothing else parses. */
  readBody(): Promise<Buffer>;
}
