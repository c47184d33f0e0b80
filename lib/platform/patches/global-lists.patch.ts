// Relies on `ApplicationConfig` giving out its own lists of global interceptors and filters, and not copies. Nest's
// API can only add to their ends.
import type { ExceptionFilter, NestInterceptor } from '@nestjs/common';
import type { ApplicationConfig } from '@nestjs/core';
import { relyOn } from './self-check.js';

/** Makes it the outermost interceptor of every route. */
export function prependGlobalInterceptor(config: ApplicationConfig, interceptor: NestInterceptor): void {
  prepend(() => config.getGlobalInterceptors(), interceptor, 'interceptors');
}

/** Makes it the filter that Nest tries after all others. */
export function prependGlobalFilter(config: ApplicationConfig, filter: ExceptionFilter): void {
  prepend(() => config.getGlobalFilters(), filter, 'filters');
}

function prepend<T>(list: () => T[], item: T, kind: string): void {
  if (!list().includes(item)) list().unshift(item);
  relyOn(list().includes(item), `Nest's ApplicationConfig giving out its own list of global ${kind}`);
}
