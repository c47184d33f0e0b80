import type { ArgumentsHost, ExceptionFilter, HttpServer } from '@nestjs/common';
import { EXCEPTION_FILTERS_METADATA } from '@nestjs/common/constants.js';
import { type AbstractHttpAdapter, type ApplicationConfig, BaseExceptionFilter } from '@nestjs/core';
import type { ActionPlan } from '../core/action-plan.js';

/** Sends the answer that Nest has worked out for an exception. It must not throw. */
export type ErrorReply = (response: object, body: unknown, status: number) => void;

/** Has the filter see the action's exceptions ahead of all the app's filters. Nest tries the last one first. */
export function catchFirst({ handler }: ActionPlan, filter: ExceptionFilter): void {
  const known = (Reflect.getMetadata(EXCEPTION_FILTERS_METADATA, handler) ?? []) as unknown[];
  const others = known.filter((one) => one !== filter);
  Reflect.defineMetadata(EXCEPTION_FILTERS_METADATA, [...others, filter], handler);
}

/**
 * Takes over the sending of the exceptions that no filter of the app catches. Nest's own filter still chooses
 * the status and the body, and does the logging. Call before the routes are built.
 */
export function replyToUncaught(
  config: ApplicationConfig,
  adapter: AbstractHttpAdapter,
  reply: ErrorReply,
): void {
  const builtIn = new BaseExceptionFilter(Object.assign(Object.create(adapter) as HttpServer, { reply }));
  config.getGlobalFilters().unshift({
    catch(exception: unknown, host: ArgumentsHost): void {
      // Microservices and GraphQL fall back on their own filter when a global one returns nothing.
      if (host.getType() === 'http') builtIn.catch(exception, host);
    },
  });
}
