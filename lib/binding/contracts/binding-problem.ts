import type { MaybePromise } from '../../core/maybe-promise.js';
import type { MvcRequest } from '../../core/mvc-request.js';

/** One error of binding or validation, as `binding.messages` gets it. */
export interface BindingProblem {
  /** `required`, `type` for a value that does not convert, or the name of the rule that failed, such as `min`. */
  readonly code: string;
  /** The path that was posted, such as `lines[2].qty`. */
  readonly key: string;
  /** The property's `@Display` label, or else its name. */
  readonly label: string;
  /** The value that failed. It is the client's text: escape it before it reaches a page. */
  readonly value: unknown;
  /** The rule's arguments, `[1]` for `@Min(1)`. For `type`, what was expected: `['int']`, `['date']` or `['list']`. */
  readonly args: readonly unknown[];
  /** The default message. */
  readonly message: string;
}

/** Gives the message for a problem, or undefined for the default. A method, so that it may name a narrower request. */
export type MessageFunction = MessageProvider['message'];

/** Supplies or translates error messages. It is an ordinary provider, in any module and any scope. */
export interface MessageProvider {
  /** Gives the message for a problem, or undefined for the default. */
  message(problem: BindingProblem, request: MvcRequest): MaybePromise<string | undefined>;
}
