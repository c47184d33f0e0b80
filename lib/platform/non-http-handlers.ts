import type { Type } from '@nestjs/common';
import { MetadataScanner, type ModulesContainer } from '@nestjs/core';

/** The metadata that each transport's decorators leave on a method. Their packages may not be installed. */
const TRANSPORT_KEYS = Object.entries({
  WebSocket: 'websockets:message_mapping',
  microservice: 'microservices:pattern',
  GraphQL: 'graphql:resolver_type',
});

export interface NonHttpHandler {
  readonly controller: Type;
  readonly methodName: string;
  readonly transport: string;
}

/** Reads classes only, so it may be called while the providers are still being made. */
export function nonHttpHandlersIn(modules: ModulesContainer): NonHttpHandler[] {
  const scanner = new MetadataScanner();
  const wrappers = [...modules.values()].flatMap((module) => [
    ...module.controllers.values(),
    ...module.providers.values(),
  ]);
  const classes = wrappers.flatMap(({ metatype, token }) => [metatype, token]).filter(hasPrototype);
  return [...new Set(classes)].flatMap((controller) =>
    scanner.getAllMethodNames(controller.prototype).flatMap((methodName) => {
      const method = (controller.prototype as Record<string, object>)[methodName] as object;
      const [transport] = TRANSPORT_KEYS.find(([, key]) => Reflect.hasMetadata(key, method)) ?? [];
      return transport ? [{ controller, methodName, transport }] : [];
    }),
  );
}

function hasPrototype(value: unknown): value is Type {
  return typeof value === 'function' && value.prototype !== undefined;
}
