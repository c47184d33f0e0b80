import { type ExecutionContext, Injectable } from '@nestjs/common';
import { AppBinding } from '../binding/arguments/app-binding.js';
import { andThen, type MaybePromise } from '../core/maybe-promise.js';
import type { MvcRequest } from '../core/mvc-request.js';
import { ActionSlot } from '../core/action-context.js';
import { UrlGenerator } from '../forms/urls/url-generator.service.js';
import type { PageSwap } from './ajax/page-swap.js';
import type { ActionResult } from './types/action-result.js';
import type { FormResult } from './types/form.result.js';
import { RedirectResult, type RedirectToActionResult } from './types/redirect.result.js';
import type { SendableResult } from './types/sendable-result.js';
import { modelStateOf } from './views/form-state.js';

const chosenResult = new ActionSlot<ActionResult>('action-result');

/**
 * For an interceptor, once the action has run: the result that it gave, whatever other interceptors have made
 * of it. That is a form's chosen branch, and the page of a swapped view. Undefined if it gave a plain value.
 *
 * @example
 * ```ts
 * function wasRedirected(context: ExecutionContext): boolean {
 *   return actionResultOf(context)?.kind === 'redirect';
 * }
 * ```
 */
export function actionResultOf(context: ExecutionContext): ActionResult | undefined {
  return context.getType() === 'http' ? chosenResult.get(context) : undefined;
}

/** Works out which result a caller is to get. */
@Injectable()
export class ResultResolver {
  constructor(
    private readonly urls: UrlGenerator,
    private readonly binding: AppBinding,
  ) {}

  /** Takes a form's branch, finds the URL of a redirect to an action, and swaps a page. */
  resolve(
    result: ActionResult,
    request: MvcRequest,
    response: object,
    swap: PageSwap | undefined,
  ): MaybePromise<SendableResult> {
    const modelState = result.kind === 'form' ? modelStateOf(request, this.binding) : undefined;
    return andThen(modelState ? (result as FormResult).pick(modelState) : result, (picked) => {
      const chosen = chosenResult.set(request, this.withUrl(picked, request)) as SendableResult;
      if (!swap || chosen.kind !== 'view' || chosen.isPartial) return chosen;
      return swap.apply(chosen, request, response, modelState?.isValid === false);
    });
  }

  private withUrl(result: ActionResult, request: MvcRequest): ActionResult {
    if (result.kind !== 'redirectToAction') return result;
    const { controller, method, values, status, tempData } = result as RedirectToActionResult;
    return new RedirectResult(this.urls.action(controller, method, values, request), status, tempData);
  }
}
