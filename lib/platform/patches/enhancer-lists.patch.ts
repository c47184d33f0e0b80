// Relies on Nest reading a handler's and a controller's guards, interceptors and filters from their metadata as it
// builds the routes, which is after `configure()`.
import type { CanActivate } from '@nestjs/common';
import { GUARDS_METADATA } from '@nestjs/common/constants.js';
import { GuardsContextCreator } from '@nestjs/core/guards/guards-context-creator.js';

export function enhancersOn<T = object>(key: string, target: object): T[] {
  return (Reflect.getMetadata(key, target) as T[] | undefined) ?? [];
}

export function putLast(key: string, target: object, enhancer: object): void {
  Reflect.defineMetadata(
    key,
    [...enhancersOn(key, target).filter((one) => one !== enhancer), enhancer],
    target,
  );
}

export function putFirst(key: string, target: object, enhancer: object): void {
  Reflect.defineMetadata(
    key,
    [enhancer, ...enhancersOn(key, target).filter((one) => one !== enhancer)],
    target,
  );
}

// With no module to look in, it passes over the guards that are given as classes. Ours are instances.
const guardsCreator = new GuardsContextCreator(undefined as never);

/** The self-check: asks Nest's own code which guard it will run last on this handler. */
export function lastGuardOf(instance: object, handler: object): CanActivate | undefined {
  return guardsCreator
    .createContext<unknown[], CanActivate[]>(instance, handler as never, GUARDS_METADATA)
    .at(-1);
}
