import { isDeepStrictEqual } from 'node:util';
import { MvcConfigurationError } from '../../core/configuration.error.js';
import type { Endpoint, Route } from '../http/route.js';

const CONSTRAINTS = '__fastify_route_constraints__';
const ROUTE_WIDE = { '@RouteConfig': '__fastify_route_config__', '@RouteSchema': '__fastify_route_schema__' };

/**
 * Fastify's router chooses by constraint and version before any handler runs, so rivals become one route for
 * each. `merge` gets that route's endpoints, those that name its version first.
 */
export function mergeForFastify<T extends Endpoint>(
  rivals: readonly T[],
  merge: (endpoints: T[]) => Route,
): Route[] {
  const [first] = rivals;
  if (!first) return [];
  const alike = rivals.filter((one) => agree(CONSTRAINTS, first, one));
  const neutral = alike.filter(({ versions }) => versions.length === 0);
  const named = new Set(alike.flatMap(({ versions }) => versions));
  const routeFor = (endpoints: T[], version: unknown): Route => {
    requireSameSettings(endpoints);
    const route = merge(endpoints);
    Object.assign(route.handler, { version });
    return route;
  };
  return [
    ...Array.from(named, (version) =>
      routeFor([...alike.filter(({ versions }) => versions.includes(version)), ...neutral], [version]),
    ),
    ...(neutral.length > 0 ? [routeFor(neutral, undefined)] : []),
    ...mergeForFastify(
      rivals.filter((one) => !alike.includes(one)),
      merge,
    ),
  ];
}

/** Dropping one handler's settings could drop its rate limit or its validation. */
function requireSameSettings([first, ...others]: readonly Endpoint[]): void {
  for (const [decorator, key] of Object.entries(ROUTE_WIDE)) {
    const odd = first && others.find((one) => !agree(key, first, one));
    if (!odd) continue;
    throw new MvcConfigurationError(
      odd.action.name,
      `it shares a route with ${first.action.name}, and Fastify applies ${decorator} to the whole route. ` +
        'Give both the same, or give each its own path.',
    );
  }
}

function agree(key: string, left: Endpoint, right: Endpoint): boolean {
  return isDeepStrictEqual(
    Reflect.getMetadata(key, left.action.handler),
    Reflect.getMetadata(key, right.action.handler),
  );
}
