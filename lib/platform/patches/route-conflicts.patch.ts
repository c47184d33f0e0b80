// Relies on Nest 12 finding conflicts with the static `RouteConflictDetector.detect`.
import { RequestMethod, type Type } from '@nestjs/common';
import type { ApplicationConfig } from '@nestjs/core';
import type { MarkedAction } from '../../core/action-marks.js';
import { shapeOf } from '../http/route-shape.js';
import { relyOn } from './self-check.js';

interface ResolvedRoute {
  readonly method: RequestMethod;
  readonly path: string;
  readonly methodName: string;
  readonly instanceWrapper: { readonly metatype: Type };
}

interface Conflict {
  readonly winner: ResolvedRoute;
  readonly shadowed: ResolvedRoute;
}

interface Detector {
  detect(routes: unknown, versioning: unknown, isCaseSensitive?: boolean): Conflict[];
}

let excusing: Promise<void> | undefined;

/** False under Nest 11, which has no such option. */
export function hasRouteConflictPolicy(config: ApplicationConfig): boolean {
  return Boolean((config as { getRouteConflictPolicy?(): unknown }).getRouteConflictPolicy?.());
}

/**
 * `routeConflictPolicy` would report handlers that share a route on purpose, and on Fastify drop all but the
 * first. It has no hook, so its detector is wrapped, once for the process. Other conflicts stay.
 */
export function excuseSharedRoutes(isSelective: (action: MarkedAction) => boolean): Promise<void> {
  const isIntended = ({ winner, shadowed }: Conflict, isCaseSensitive: boolean): boolean =>
    shapeOf(winner.path, isCaseSensitive) === shapeOf(shadowed.path, isCaseSensitive) &&
    (winner.method === shadowed.method || [winner.method, shadowed.method].includes(RequestMethod.ALL)) &&
    [winner, shadowed].some(({ instanceWrapper, methodName }) =>
      isSelective({ controller: instanceWrapper.metatype, methodName }),
    );
  return (excusing ??= loadDetector().then((detector) => {
    relyOn(
      typeof detector?.detect === 'function',
      'Nest finding conflicts with RouteConflictDetector.detect',
    );
    const detect = detector.detect.bind(detector);
    detector.detect = (...args) =>
      detect(...args).filter((conflict) => !isIntended(conflict, args[2] ?? true));
  }));
}

async function loadDetector(): Promise<Detector | undefined> {
  // Nest 11 has no such file. Inside `try`, a bundler takes the import as optional.
  try {
    return (await import('@nestjs/core/router/route-conflict-detector.js')).RouteConflictDetector as Detector;
  } catch {
    return undefined;
  }
}
