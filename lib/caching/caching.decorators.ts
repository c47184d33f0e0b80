import { createParamDecorator, type ExecutionContext } from '@nestjs/common';
import { ActionMarks } from '../core/action-marks.js';
import type { ActionPlan } from '../core/action-plan.js';
import { runSlot } from './cache-run.js';
import type { EvictOutputCacheOptions, OutputCacheOptions } from './caching.options.js';
import { OutputCacheControl } from './output-cache-control.js';

export const NEVER = 'never';

type Caching = OutputCacheOptions | typeof NEVER;

const cachingMarks = new ActionMarks<Caching>('output-cache');
export const evictionMarks = new ActionMarks<EvictOutputCacheOptions>('evict-output-cache');

/** Caches the responses of an action, or of a controller's GET actions. A method's options replace its class's. */
export function OutputCache(options: OutputCacheOptions = {}): ClassDecorator & MethodDecorator {
  return cachingMarks.decorator(options);
}

/** Leaves an action out of its controller's `@OutputCache`, or a controller out of its parent's. */
export function NoOutputCache(): ClassDecorator & MethodDecorator {
  return cachingMarks.decorator(NEVER);
}

/** Evicts by tag when the action has succeeded, before its response ends. On a class it leaves GET and HEAD out. */
export function EvictOutputCache(options: EvictOutputCacheOptions): ClassDecorator & MethodDecorator {
  return evictionMarks.decorator(options);
}

const controlParameter = createParamDecorator(
  (_data: unknown, context: ExecutionContext) =>
    new OutputCacheControl(context.getType() === 'http' ? runSlot.get(context) : undefined),
);

/** Gives the action the `OutputCacheControl` of its response. */
export function CacheControl(): ParameterDecorator {
  return controlParameter();
}

export function cachingOf(action: ActionPlan): { onClass?: Caching; onMethod?: Caching } {
  const onMethod = cachingMarks.onMethod(action);
  const [nearestClass] = cachingMarks.onClasses(action);
  return { onClass: decisive(nearestClass ?? []), onMethod: decisive(onMethod) };
}

/** `@NoOutputCache` wins over an `@OutputCache` beside it, in either order. */
function decisive(marks: readonly Caching[]): Caching | undefined {
  return marks.includes(NEVER) ? NEVER : marks[0];
}
