import type { Type } from '@nestjs/common';
import type { ActionPlan } from '../core/action-plan.js';
import { declaredStatusOf } from '../platform/nest/reply-metadata.js';
import { ActionResult } from '../results/types/action-result.js';
import { RedirectResult, RedirectToActionResult } from '../results/types/redirect.result.js';

// Compilers write a call of an import as `json(` or as `(0, kit.json)(`.
const RETURNED_RESULT =
  /(?:\breturn|[?:])\s*(?:\(0,\s*[\w$]+\.)?(json|xml|content|view|partialView|formResult|redirect|redirectToAction)\)?\(/g;

/**
 * The statuses with which an action's results answer, where Nest's default for a POST would be 201. Empty unless it
 * is known to return a result. An inferred or promised type leaves no metadata, so then the handler's text is read.
 */
export function resultStatusesOf(action: ActionPlan): string[] {
  const { controller, methodName, method } = action;
  const source = String(method);
  if (declaredStatusOf(action) !== undefined || /\bstatus\s*:/.test(source)) return [];
  const type = Reflect.getMetadata('design:returntype', controller.prototype, methodName) as Type | undefined;
  if (type === RedirectResult || type === RedirectToActionResult) return ['3XX'];
  const called = Array.from(source.matchAll(RETURNED_RESULT), ([, name = '']) =>
    name.startsWith('redirect') ? '3XX' : '200',
  );
  const isDeclared = (type as unknown) === ActionResult || type?.prototype instanceof ActionResult;
  return called.length === 0 && isDeclared ? ['200'] : [...new Set(called)];
}
