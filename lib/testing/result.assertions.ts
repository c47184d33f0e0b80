import { AssertionError } from 'node:assert';
import { type ActionResult, isActionResult } from '../results/types/action-result.js';
import type { ContentResult } from '../results/types/content.result.js';
import type { JsonResult } from '../results/types/json.result.js';
import type { NotFoundResult } from '../results/types/not-found.result.js';
import type { RedirectResult } from '../results/types/redirect.result.js';
import type { ViewResult } from '../results/types/view.result.js';
import type { XmlResult } from '../results/types/xml.result.js';
import { assertSame, show } from './same-data.js';

/** Throws unless it is a `view()`, with this name and model if they are given. */
export function assertView<Model = unknown>(
  result: unknown,
  viewName?: string,
  model?: unknown,
): asserts result is ViewResult<Model> {
  check(result, 'view', { viewName, model });
}

/** Throws unless it is a `partialView()`, with this name and model if they are given. */
export function assertPartialView<Model = unknown>(
  result: unknown,
  viewName?: string,
  model?: unknown,
): asserts result is ViewResult<Model> {
  check(result, 'partialView', { viewName, model });
}

/** Throws unless it is a `json()`, of this value if one is given. */
export function assertJson<Value = unknown>(
  result: unknown,
  value?: unknown,
): asserts result is JsonResult<Value> {
  check(result, 'json', { value });
}

/** Throws unless it is an `xml()`, of this value if one is given. */
export function assertXml<Value = unknown>(
  result: unknown,
  value?: unknown,
): asserts result is XmlResult<Value> {
  check(result, 'xml', { value });
}

/** Throws unless it is a `content()`, with this content and type if they are given. */
export function assertContent(
  result: unknown,
  content?: string | Uint8Array,
  contentType?: string,
): asserts result is ContentResult {
  check(result, 'content', { content, contentType });
}

/** Throws unless it is a `redirect()`, to this URL and with this status if they are given. */
export function assertRedirect(
  result: unknown,
  url?: string,
  status?: number,
): asserts result is RedirectResult {
  check(result, 'redirect', { url, status });
}

/** Throws unless it is a `notFound()`, with this message if one is given. */
export function assertNotFound(result: unknown, message?: string): asserts result is NotFoundResult {
  check(result, 'notFound', { message });
}

function check(result: unknown, maker: string, properties: Record<string, unknown>): void {
  const expected = `${maker}()`;
  const actual = isActionResult(result) ? `${makerOf(result)}()` : show(result);
  if (!isActionResult(result) || actual !== expected)
    throw new AssertionError({ message: `Expected ${expected}, but got ${actual}`, actual, expected });
  for (const [name, value] of Object.entries(properties))
    if (value !== undefined) assertSame(`the ${name} of ${expected}`, Reflect.get(result, name), value);
}

function makerOf(result: ActionResult): string {
  if (result.kind === 'form') return 'formResult';
  return (result as ViewResult).isPartial ? 'partialView' : result.kind;
}
