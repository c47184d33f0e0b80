import type { CallHandler, CanActivate, ExecutionContext, NestInterceptor, Type } from '@nestjs/common';
import { isObservable, lastValueFrom } from 'rxjs';
import { MvcConfigurationError } from '../core/configuration.error.js';
import { andThen, type MaybePromise } from '../core/maybe-promise.js';

type Enhancer = Partial<CanActivate & NestInterceptor>;

/** Says whether the guard or interceptor of `applyWhen` runs for a request. */
export type ApplyWhenPredicate = (context: ExecutionContext) => MaybePromise<boolean>;

/**
 * Limits a guard to the requests for which `predicate` holds. It lets the others through.
 *
 * @example
 * ```ts
 * function guardWrites(app: INestApplication, guard: CanActivate) {
 *   app.useGlobalGuards(applyWhen((context) => context.switchToHttp().getRequest().method !== 'GET', guard));
 * }
 * ```
 */
export function applyWhen(predicate: ApplyWhenPredicate, guard: CanActivate): CanActivate;
/** Limits an interceptor to the requests for which `predicate` holds. */
export function applyWhen(predicate: ApplyWhenPredicate, interceptor: NestInterceptor): NestInterceptor;
/** The same for a class, as `useClass` takes it. The class that it gives has the same dependencies and scope. */
export function applyWhen<T extends Type<CanActivate | NestInterceptor>>(
  predicate: ApplyWhenPredicate,
  type: T,
): T;
export function applyWhen(
  predicate: ApplyWhenPredicate,
  enhancer: Enhancer | Type<Enhancer>,
): Enhancer | Type<Enhancer> {
  if (typeof predicate !== 'function') {
    throw new MvcConfigurationError('applyWhen', 'give a function of the ExecutionContext first.');
  }
  if (typeof enhancer !== 'function') return conditional(predicate, enhancer);
  const type = class extends enhancer {
    constructor(...dependencies: unknown[]) {
      super(...dependencies);
      Object.assign(this, conditional(predicate, this));
    }
  };
  // Nest reads some of a class's metadata, such as its optional dependencies, without looking at its base.
  for (const key of Reflect.getOwnMetadataKeys(enhancer)) {
    Reflect.defineMetadata(key, Reflect.getOwnMetadata(key, enhancer), type);
  }
  return Object.defineProperty(type, 'name', { value: `Conditional${enhancer.name}` });
}

function conditional(predicate: ApplyWhenPredicate, enhancer: Enhancer | undefined): Enhancer {
  const canActivate = enhancer?.canActivate?.bind(enhancer);
  const intercept = enhancer?.intercept?.bind(enhancer);
  if (!canActivate && !intercept) {
    throw new MvcConfigurationError(
      'applyWhen',
      'give a guard or an interceptor second. If it is undefined, look for a circular import.',
    );
  }
  return {
    ...(canActivate && {
      canActivate: (context: ExecutionContext) =>
        andThen(predicate(context), (applies) => {
          const verdict = applies ? canActivate(context) : true;
          // Inside a promise, Nest would take the observable itself for a yes.
          return isObservable(verdict) ? lastValueFrom(verdict) : verdict;
        }),
    }),
    ...(intercept && {
      intercept: (context: ExecutionContext, next: CallHandler) =>
        andThen(predicate(context), (applies) => (applies ? intercept(context, next) : next.handle())),
    }),
  };
}
