import { createParamDecorator, type ExecutionContext } from '@nestjs/common';
import type { ActionPlan } from '../core/action-plan.js';
import { runSlot } from './cache-run.js';
import type { EvictOutputCacheOptions, OutputCacheOptions } from './caching.options.js';
import { OutputCacheControl } from './output-cache-control.js';

const CACHING = Symbol.for('nestjs-mvc-kit:output-cache');
const EVICTIONS = Symbol.for('nestjs-mvc-kit:evict-output-cache');

export const NEVER = 'never';

type Caching = OutputCacheOptions | typeof NEVER;

/** Caches the responses of an action, or of a controller's GET actions. A method's options replace its class's. */
export function OutputCache(options: OutputCacheOptions = {}): ClassDecorator & MethodDecorator {
  return updating<Caching>(CACHING, (target) =>
    Reflect.getOwnMetadata(CACHING, target) === NEVER ? NEVER : options,
  );
}

/** Leaves an action out of its controller's `@OutputCache`, or a controller out of its parent's. */
export function NoOutputCache(): ClassDecorator & MethodDecorator {
  return updating<Caching>(CACHING, () => NEVER);
}

/** Evicts by tag when the action has succeeded, before its response ends. On a class it leaves GET and HEAD out. */
export function EvictOutputCache(options: EvictOutputCacheOptions): ClassDecorator & MethodDecorator {
  return updating(EVICTIONS, (target) => [...evictionsOn(target), options]);
}

const controlParameter = createParamDecorator(
  (_data: unknown, context: ExecutionContext) =>
    new OutputCacheControl(context.getType() === 'http' ? runSlot.get(context.getArgByIndex(0)) : undefined),
);

/** Gives the action the `OutputCacheControl` of its response. */
export function CacheControl(): ParameterDecorator {
  return controlParameter();
}

export function cachingOf({ controller, handler }: ActionPlan): { onClass?: Caching; onMethod?: Caching } {
  return {
    onClass: Reflect.getMetadata(CACHING, controller) as Caching | undefined,
    onMethod: Reflect.getMetadata(CACHING, handler) as Caching | undefined,
  };
}

export function evictionsOn(target: object): EvictOutputCacheOptions[] {
  return (Reflect.getMetadata(EVICTIONS, target) as EvictOutputCacheOptions[] | undefined) ?? [];
}

function updating<T>(key: symbol, valueFor: (target: object) => T): ClassDecorator & MethodDecorator {
  return (owner: object, _name?: string | symbol, descriptor?: PropertyDescriptor): void => {
    const target = (descriptor?.value ?? owner) as object;
    Reflect.defineMetadata(key, valueFor(target), target);
  };
}
