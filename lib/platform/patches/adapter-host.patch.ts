// Relies on Nest handing over each app's adapter by assigning `HttpAdapterHost.httpAdapter`.
import type { AbstractHttpAdapter, HttpAdapterHost } from '@nestjs/core';
import { relyOn } from './self-check.js';

/**
 * Calls `use` for each adapter, before the app can mount anything on it. A testing module gets a new adapter
 * with every app that is made from it, and Nest's own `init$` reports only the first.
 */
export function onEachAdapter(host: HttpAdapterHost, use: (adapter: AbstractHttpAdapter) => void): void {
  const { get, set } = accessorOf(host) ?? {};
  relyOn(get && set, "Nest's HttpAdapterHost having a setter for httpAdapter");
  Object.defineProperty(host, 'httpAdapter', {
    configurable: true,
    get,
    set(adapter: AbstractHttpAdapter | undefined): void {
      const isNew = adapter !== host.httpAdapter;
      set.call(host, adapter);
      if (adapter && isNew) use(adapter);
    },
  });
  if (host.httpAdapter) use(host.httpAdapter);
}

function accessorOf(owner: object | null): PropertyDescriptor | undefined {
  if (!owner) return undefined;
  return Object.getOwnPropertyDescriptor(owner, 'httpAdapter') ?? accessorOf(Object.getPrototypeOf(owner));
}
