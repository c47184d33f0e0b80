import { ForbiddenException, HttpException, HttpStatus, NotFoundException } from '@nestjs/common';
import { isPromiseLike, type MaybePromise } from '../core/maybe-promise.js';
import { isPipeError } from '../platform/nest/resolved-parameters.js';
import type { AuthorizationContext } from './authorization-policy.js';
import type { Requirement } from './requirement.js';

/** The statuses by which a pipe that loads a resource reveals something about it. Others are about the input. */
const ABOUT_A_RESOURCE = [HttpStatus.FORBIDDEN, HttpStatus.NOT_FOUND, HttpStatus.CONFLICT, HttpStatus.GONE];

/** The 404 is bare, exactly as `@BindResource` throws it. */
export function denialFor({ denyAs }: Requirement): HttpException {
  return denyAs === 404 ? new NotFoundException() : new ForbiddenException();
}

/** Throws unless the requirement's policy permits. It waits only for a policy that returns a promise. */
export function enforcePolicy(requirement: Requirement, context: AuthorizationContext): MaybePromise<void> {
  const conclude = (isPermitted: boolean | undefined): void => {
    if (!isPermitted) throw denialFor(requirement);
  };
  const fail = (error: unknown): never => {
    throw failureOf(error, requirement, context);
  };
  let verdict: MaybePromise<boolean> | undefined;
  try {
    verdict = requirement.permits?.(context, context.request);
  } catch (error) {
    fail(error);
  }
  return isPromiseLike(verdict) ? Promise.resolve(verdict).then(conclude, fail) : conclude(verdict);
}

function failureOf(thrown: unknown, requirement: Requirement, context: AuthorizationContext): unknown {
  const { modelState } = context.args;
  // Under `@BindModelState()` a policy may read a property that failed to bind. Its TypeError becomes the usual 400.
  const hasTripped = !modelState.isValid && (thrown as Error | undefined)?.name === 'TypeError';
  const error = hasTripped ? modelState.toException() : thrown;
  if (requirement.denyAs !== 404 || !(error instanceof HttpException)) return error;

  // Any refusal that differs from the loader's 404 would tell that the resource exists.
  const status = error.getStatus();
  const isAboutInput =
    status === HttpStatus.BAD_REQUEST || (isPipeError(error) && !ABOUT_A_RESOURCE.includes(status));
  const isTelling = isAboutInput
    ? context.resource !== undefined && status < 500
    : status >= 400 && status < 500;
  return isTelling ? denialFor(requirement) : error;
}
