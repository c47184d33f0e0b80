import type { ModelState } from '../../binding/contracts/model-state.js';
import { andThen, type MaybePromise } from '../../core/maybe-promise.js';
import { ActionResult, isActionResult } from './action-result.js';

/** A result, or a function that runs only if its branch is the one taken. */
export type FormBranch = ActionResult | ((modelState: ModelState) => MaybePromise<ActionResult>);

/** The two ways in which a posted form can end. */
export interface FormBranches {
  /** For valid input. Save in a function here, so that nothing is saved for a refused form. */
  success: FormBranch;
  /** For invalid input, and for errors that `success` adds: usually the form's view again. */
  failure: FormBranch;
}

/** A choice between two results, which the request's `ModelState` settles. */
export class FormResult extends ActionResult {
  readonly kind = 'form';

  /** @internal */
  constructor(
    readonly success: FormBranch,
    readonly failure: FormBranch,
  ) {
    super();
  }

  /** The result that would be sent for this state. */
  pick(modelState: ModelState): MaybePromise<ActionResult> {
    if (!modelState.isValid) return this.take('failure', modelState);
    return andThen(this.take('success', modelState), (result) =>
      modelState.isValid ? result : this.take('failure', modelState),
    );
  }

  private take(name: keyof FormBranches, modelState: ModelState): MaybePromise<ActionResult> {
    const branch = this[name];
    return andThen(typeof branch === 'function' ? branch(modelState) : branch, (result) => {
      // A `success` that has added an error has nothing to return.
      if (name === 'success' && !modelState.isValid) return result;
      if (!isActionResult(result)) throw branchError(name);
      return result.kind === 'form' ? (result as FormResult).pick(modelState) : result;
    });
  }
}

/**
 * Answers with `failure` if the request's `ModelState` has errors, and otherwise with `success`. Each keeps its own
 * status, so a refused view is a 200 by default. The handler takes `@BindModelState()`, or invalid input is a 400.
 *
 * @example
 * ```ts
 * class Signup {
 *   @IsEmail() email!: string;
 * }
 *
 * @Controller('signup')
 * class SignupController {
 *   private readonly addresses = new Set<string>();
 *
 *   @Post()
 *   submit(@FromForm() signup: Signup, @BindModelState() _state: ModelState) {
 *     return formResult({
 *       success: () => {
 *         this.addresses.add(signup.email);
 *         return redirect('/welcome');
 *       },
 *       failure: view('signup', signup),
 *     });
 *   }
 * }
 * ```
 */
export function formResult({ success, failure }: FormBranches): FormResult {
  for (const [name, branch] of Object.entries({ success, failure })) {
    if (typeof branch !== 'function' && !isActionResult(branch)) throw branchError(name);
  }
  return new FormResult(success, failure);
}

function branchError(name: string): Error {
  return new TypeError(
    `formResult(): ${name} must be a result, such as view() or redirect(), or a function that returns one.`,
  );
}
