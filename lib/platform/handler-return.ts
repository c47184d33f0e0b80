import { InterceptorsConsumer } from '@nestjs/core/interceptors/interceptors-consumer.js';
import { isObservable } from 'rxjs';
import type { ActionPlan, ReturnStep } from '../core/action-plan.js';
import type { MvcRequest } from '../core/mvc-request.js';
import { replaceSome } from '../core/replace-some.js';
import { registrySlot } from './action.registry.js';

// On Nest's prototype, so that both builds of this library share one wrapper and one table.
const STEPS = Symbol.for('nestjs-mvc-kit:return-steps');
const KNOWN_PARAMETER_COUNT = 6;

/** By controller instance, and then by handler. */
type Steps = WeakMap<object, Map<unknown, ReturnStep>>;
type Consumer = InterceptorsConsumer & { [STEPS]?: Steps };

/**
 * Has Nest run the step between the handler and the app's interceptors. An interceptor of ours would cost a
 * small route 7%, and a mark on its request 3%. False under a Nest whose runner is not the one that we know.
 */
export function watchReturns(action: ActionPlan, step: ReturnStep): boolean {
  const prototype: Consumer = InterceptorsConsumer.prototype;
  const steps = (prototype[STEPS] ??= wrapRunner(prototype));
  if (!steps) return false;
  action.onReturn = step;
  for (const instance of action.singletons)
    steps.set(instance, (steps.get(instance) ?? new Map()).set(action.handler, step));
  return true;
}

function wrapRunner(prototype: Consumer): Steps | undefined {
  const { intercept } = prototype;
  if (intercept.length !== KNOWN_PARAMETER_COUNT) return undefined;
  const steps: Steps = new WeakMap();
  prototype.intercept = function (this: Consumer, interceptors, args, instance, handler, next, type) {
    const step =
      type === 'http' && args[0]
        ? (steps.get(instance)?.get(handler) ??
          registrySlot.get(args[0])?.find(this.createContext(args, instance, handler).getClass(), handler)
            ?.onReturn)
        : undefined;
    const run = step ? () => next().then((value) => take(value, step, args)) : next;
    return intercept.call(this, interceptors, args, instance, handler, run, type);
  };
  return steps;
}

function take(value: unknown, step: ReturnStep, args: unknown[]): unknown {
  const replace = (one: unknown): ReturnType<ReturnStep> =>
    step(one, args[0] as MvcRequest, args[1] as object);
  return isObservable(value) ? replaceSome(value, replace) : (replace(value) ?? value);
}
