import type { Type } from '@nestjs/common';
import { MetadataScanner, type ModulesContainer } from '@nestjs/core';

export const FIELD_RESOLVER = 'GraphQL field';

/** The metadata that each transport's decorators leave on a method. Their packages may not be installed. */
const TRANSPORT_KEYS = [
  ['WebSocket', 'websockets:message_mapping'],
  ['microservice', 'microservices:pattern'],
  [FIELD_RESOLVER, 'graphql:resolve_property'],
  [FIELD_RESOLVER, 'graphql:resolve_reference'],
  ['GraphQL', 'graphql:resolver_type'],
] as const;

const GRAPHQL_OPTIONS = 'GqlModuleOptions';

export interface AppMethod {
  readonly controller: Type;
  readonly methodName: string;
  readonly method: object;
  /** Set for the handler of a transport other than HTTP. */
  readonly transport: string | undefined;
}

/** The classes of the app's controllers and providers. It may be called while those are still being made. */
export function classesIn(modules: ModulesContainer): Type[] {
  const wrappers = [...modules.values()].flatMap((module) => [
    ...module.controllers.values(),
    ...module.providers.values(),
  ]);
  // A factory's class is known only from what it has made. That may be a proxy which throws for any property.
  const candidates = wrappers.flatMap(({ metatype, token, instance }) => [
    metatype,
    token,
    instance && (Object.getPrototypeOf(instance) as object | null)?.constructor,
  ]);
  return [...new Set(candidates.filter(hasPrototype))];
}

export function methodsOf(controller: Type): AppMethod[] {
  return new MetadataScanner().getAllMethodNames(controller.prototype).map((methodName) => {
    const method = (controller.prototype as Record<string, object>)[methodName] as object;
    const [transport] = TRANSPORT_KEYS.find(([, key]) => Reflect.hasMetadata(key, method)) ?? [];
    return { controller, methodName, method, transport };
  });
}

/** Nest runs no guards on a field resolver unless every `GraphQLModule` of the app asks for them. */
export function guardsFieldResolvers(modules: ModulesContainer): boolean {
  return [...modules.values()]
    .flatMap(({ providers }) => providers.get(GRAPHQL_OPTIONS) ?? [])
    .every(({ instance }) =>
      (instance as { fieldResolverEnhancers?: string[] } | undefined)?.fieldResolverEnhancers?.includes(
        'guards',
      ),
    );
}

function hasPrototype(value: unknown): value is Type {
  return typeof value === 'function' && value.prototype !== undefined;
}
