import { applyDecorators } from '@nestjs/common';
import { ActionMarks, type MarkedAction } from '../core/action-marks.js';
import { failingClosed } from '../authorization/protection-audit.js';
import { ProtectionGuard } from '../authorization/protection.guard.js';

const marks = new ActionMarks<true>('require-signature');
const protect = failingClosed(new ProtectionGuard('@RequireSignature', requiresSignature));

/** Lets in only a request signed with two-legged OAuth 1.0a, and makes its consumer the user. */
export function RequireSignature(): ClassDecorator & MethodDecorator {
  return applyDecorators(marks.decorator(true), protect);
}

export function requiresSignature(action: MarkedAction): boolean {
  return marks.levelsOf(action).length > 0;
}
