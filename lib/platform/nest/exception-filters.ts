import type { ArgumentsHost, HttpServer } from '@nestjs/common';
import { type ApplicationConfig, BaseExceptionFilter, type HttpAdapterHost } from '@nestjs/core';
import { prependGlobalFilter } from '../patches/global-lists.patch.js';

/** Sends the answer that Nest has worked out for an exception. It must not throw. */
export type ErrorReply = (response: object, body: unknown, status: number) => void;

/**
 * Takes over the sending of the exceptions that no filter of the app catches. Nest's own filter still chooses
 * the status and the body, and does the logging. Call before the routes are built.
 */
export function replyToUncaught(
  config: ApplicationConfig,
  adapterHost: HttpAdapterHost,
  reply: ErrorReply,
): void {
  prependGlobalFilter(config, {
    catch(exception: unknown, host: ArgumentsHost): void {
      // Microservices and GraphQL fall back on their own filter when a global one returns nothing.
      if (host.getType() !== 'http') return;
      const adapter = Object.assign(Object.create(adapterHost.httpAdapter) as HttpServer, { reply });
      new BaseExceptionFilter(adapter).catch(exception, host);
    },
  });
}
