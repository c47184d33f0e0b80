import { AsyncLocalStorage } from 'node:async_hooks';
import { Injectable } from '@nestjs/common';
import type { MvcRequest } from './mvc-request.js';
import { RequestSlot } from './request-slot.js';

const personalSlot = new RequestSlot<true>('personal-response');

/** The cached response or fragment that the calling code is making. Only the output cache enters it. */
export const cacheRunStorage = new AsyncLocalStorage<{ skip(): void }>();

/**
 * Keeps this request's response out of the output cache, and makes a cached action send it with `no-store`.
 * A fragment whose `render` makes this call is not stored either. Call it before the headers are sent.
 */
export function markPersonal(request: MvcRequest): void {
  personalSlot.set(request, true);
  cacheRunStorage.getStore()?.skip();
}

/** Whether `markPersonal` has been called for this request. */
export function isMarkedPersonal(request: MvcRequest): boolean {
  return personalSlot.get(request) === true;
}

/** Lets a feature say which requests the output cache must leave to the handler: no hit, and nothing stored. */
@Injectable()
export class CacheBypass {
  private readonly tests: ((request: MvcRequest) => boolean)[] = [];

  /** Call it once, from a constructor. `test` runs after the guards for every request to a cached action. */
  when(test: (request: MvcRequest) => boolean): void {
    this.tests.push(test);
  }

  appliesTo(request: MvcRequest): boolean {
    return isMarkedPersonal(request) || this.tests.some((test) => test(request));
  }
}
