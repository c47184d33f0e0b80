import { InterceptorsConsumer } from '@nestjs/core/interceptors/interceptors-consumer.js';
import { isObservable } from 'rxjs';
import type { ReturnStep } from '../core/action-plan.js';
import type { MvcRequest } from '../core/mvc-request.js';
import { replaceSome } from '../core/replace-some.js';
import { registrySlot } from './action.registry.js';

const WATCHED = Symbol.for('nestjs-mvc-kit:watches-returns');
const KNOWN_PARAMETER_COUNT = 6;

type Consumer = InterceptorsConsumer & { [WATCHED]?: true };

/**
 * Has Nest run each action's `onReturn` between the handler and the app's interceptors. An interceptor of ours
 * would cost a small route 7%, so this wraps Nest's own runner, once for the process.
 * False under a Nest whose runner is not the one that we know.
 */
export function watchHandlerReturns(): boolean {
  const prototype: Consumer = InterceptorsConsumer.prototype;
  if (prototype[WATCHED]) return true;
  const { intercept } = prototype;
  if (intercept.length !== KNOWN_PARAMETER_COUNT) return false;

  prototype.intercept = function (this: Consumer, interceptors, args, instance, handler, next, type) {
    const registry = type === 'http' && args[0] ? registrySlot.get(args[0]) : undefined;
    const step = registry?.find(this.createContext(args, instance, handler).getClass(), handler)?.onReturn;
    const run = step ? () => next().then((value) => take(value, step, args)) : next;
    return intercept.call(this, interceptors, args, instance, handler, run, type);
  };
  return (prototype[WATCHED] = true);
}

function take(value: unknown, step: ReturnStep, args: unknown[]): unknown {
  const replace = (one: unknown): ReturnType<ReturnStep> =>
    step(one, args[0] as MvcRequest, args[1] as object);
  return isObservable(value) ? replaceSome(value, replace) : (replace(value) ?? value);
}
