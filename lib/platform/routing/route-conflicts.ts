import { RequestMethod } from '@nestjs/common';
import type { ApplicationConfig } from '@nestjs/core';
import { shapeOf } from './route-shape.js';

interface ResolvedRoute {
  readonly method: RequestMethod;
  readonly path: string;
  readonly targetCallback: object;
  readonly instanceWrapper: { readonly metatype: object };
}

interface Conflict {
  readonly winner: ResolvedRoute;
  readonly shadowed: ResolvedRoute;
}

interface Detector {
  detect(...args: unknown[]): Conflict[];
}

// In a variable, so that no compiler or bundler looks for it under Nest 11, which has no such file.
const DETECTOR_MODULE = '@nestjs/core/router/route-conflict-detector.js';

let excusing: Promise<void> | undefined;

/**
 * Nest 12's `routeConflictPolicy` would report handlers that share a route on purpose, and on Fastify drop all
 * but the first. It has no hook, so its detector is wrapped, once for the process. Other conflicts stay.
 */
export async function excuseSharedRoutes(
  config: ApplicationConfig,
  isSelective: (controller: object, handler: object) => boolean,
): Promise<void> {
  if (!('getRouteConflictPolicy' in config)) return;
  const isIntended = ({ winner, shadowed }: Conflict): boolean =>
    shapeOf(winner.path) === shapeOf(shadowed.path) &&
    (winner.method === shadowed.method || [winner.method, shadowed.method].includes(RequestMethod.ALL)) &&
    [winner, shadowed].some((route) => isSelective(route.instanceWrapper.metatype, route.targetCallback));
  await (excusing ??= import(DETECTOR_MODULE).then((loaded: { RouteConflictDetector: Detector }) => {
    const detector = loaded.RouteConflictDetector;
    const detect = detector.detect.bind(detector);
    detector.detect = (...args) => detect(...args).filter((conflict) => !isIntended(conflict));
  }));
}
