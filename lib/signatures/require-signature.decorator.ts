import { applyDecorators } from '@nestjs/common';
import { ActionMarks, type MarkedAction } from '../core/action-marks.js';
import { failingClosed } from '../authorization/protection-audit.js';
import { ProtectionGuard } from '../authorization/protection.guard.js';

const marks = new ActionMarks<true>('require-signature');
const protect = failingClosed(new ProtectionGuard('@RequireSignature', requiresSignature));

/**
 * Lets in only a request that is signed with two-legged OAuth 1.0a, and makes its consumer the user. Any other gets
 * a 401. It needs `signatures.findConsumer` in the module's options. By default a timestamp may be 300 seconds off,
 * and a body that is not a URL-encoded form needs an `oauth_body_hash`.
 *
 * @example
 * ```ts
 * @Controller('stock')
 * class StockController {
 *   @Post()
 *   @RequireSignature()
 *   update(@FromBody('qty') qty: number) {}
 * }
 * ```
 */
export function RequireSignature(): ClassDecorator & MethodDecorator {
  return applyDecorators(marks.decorator(true), protect);
}

export function requiresSignature(action: MarkedAction): boolean {
  return marks.levelsOf(action).length > 0;
}
