import { applyDecorators } from '@nestjs/common';
import { ActionMarks, type MarkedAction } from '../core/action-marks.js';
import type { AuthorizationRule } from './authorization-policy.js';
import { failingClosed } from './protection-audit.js';
import { ProtectionGuard } from './protection.guard.js';

/** The arguments of one `@Authorize`, kept as a list because `()` is valid and `(undefined)` is a mistake. */
type Declaration = readonly unknown[];

const ANONYMOUS = 'anonymous';

const marks = new ActionMarks<Declaration | typeof ANONYMOUS>('authorize');
const protect = failingClosed(
  new ProtectionGuard('@Authorize', (action) => Boolean(declarationsOf(action)?.length)),
);

/**
 * Lets in only a signed-in user who meets the rule; with no rule, any signed-in user. Stacked and inherited rules
 * must all pass. By default a request with no user gets 401, and a denied user gets 403. `authorization.loginPath`
 * and `denyAs` change those answers.
 *
 * @example
 * ```ts
 * @Controller('users')
 * class UsersController {
 *   @Get(':id')
 *   @Authorize(async ({ user, args }) => (await args.resolve('id')) === user.id)
 *   show(@Param('id', ParseIntPipe) id: number) {}
 * }
 * ```
 */
export function Authorize<User = unknown>(
  ...rule: [] | [rule: AuthorizationRule<User>]
): ClassDecorator & MethodDecorator {
  return applyDecorators(marks.decorator(rule), protect);
}

/**
 * Opens an action to callers who are not signed in. It lifts `authorization.fallback`, and every `@Authorize` on the
 * class, a base class or an overridden method. It does not lift `@RequireSignature`.
 *
 * @example
 * ```ts
 * @Authorize()
 * @Controller('account')
 * class AccountController {
 *   @Get('sign-in')
 *   @AllowAnonymous()
 *   signIn() {}
 * }
 * ```
 */
export function AllowAnonymous(): ClassDecorator & MethodDecorator {
  return marks.decorator(ANONYMOUS);
}

/** The `@Authorize`s that hold for an action: none if it is anonymous, undefined if it has neither decorator. */
export function declarationsOf(action: MarkedAction): Declaration[] | undefined {
  let holding: Declaration[] | undefined;
  for (const level of marks.levelsOf(action)) {
    // An override is new code, so it keeps the old method's protection but not its exemption.
    if (level.marks.includes(ANONYMOUS) && !level.isOverridden) holding = [];
    const declared = level.marks.filter((mark) => mark !== ANONYMOUS);
    if (declared.length > 0) holding = [...(holding ?? []), ...declared];
  }
  return holding;
}
