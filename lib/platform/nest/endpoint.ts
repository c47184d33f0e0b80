import { VERSION_NEUTRAL, VersioningType } from '@nestjs/common';
import { HOST_METADATA, PATH_METADATA, VERSION_METADATA } from '@nestjs/common/constants.js';
import type { ApplicationConfig } from '@nestjs/core';
import type { ActionPlan } from '../../core/action-plan.js';
import { takesNext } from './action-metadata.js';
import type { Endpoint, Route } from '../http/route.js';
import { shapeOf } from '../http/route-shape.js';

/** The routes that compete for the same requests, keyed by route. A route with no rival is alone in its list. */
export function rivalsByRoute(
  routes: readonly Route[],
  config: ApplicationConfig,
  isCaseSensitive: boolean,
): Map<Route, Endpoint[]> {
  const anyMethod = new Set(
    routes.filter(({ verb }) => verb === 'all').map(({ path }) => shapeOf(path, isCaseSensitive)),
  );
  const groups = new Map<string, Endpoint[]>();
  const byRoute = new Map<Route, Endpoint[]>();
  for (const route of routes) {
    const shape = shapeOf(route.path, isCaseSensitive);
    const key = `${anyMethod.has(shape) ? 'all' : route.verb} ${shape}`;
    const group = groups.get(key) ?? [];
    const action = actionOfRoute(route, group);
    group.push({ route, action, versions: versionsOf(action, config), hosts: hostsOf(action) });
    groups.set(key, group);
    byRoute.set(route, group);
  }
  return byRoute;
}

/** Whether Nest would offer some request to both alike, leaving only selectors to choose. */
export function haveSameAudience(left: Endpoint, right: Endpoint): boolean {
  return (
    left.route.verb === right.route.verb &&
    meet(left.versions, right.versions) &&
    meet(left.hosts, right.hosts)
  );
}

/**
 * Whether an action may pass a request on, as one for some versions or hosts does, or one that takes `@Next()`.
 * Given a later action, only that one's requests count.
 */
export function mayDecline(action: ActionPlan, config: ApplicationConfig, later?: ActionPlan): boolean {
  return (
    takesNext(action) ||
    !covers(versionsOf(action, config), later ? versionsOf(later, config) : []) ||
    !covers(hostsOf(action), later ? hostsOf(later) : [])
  );
}

function covers(wide: readonly unknown[], narrow: readonly unknown[]): boolean {
  return wide.length === 0 || (narrow.length > 0 && narrow.every((one) => wide.includes(one)));
}

function meet(left: readonly unknown[], right: readonly unknown[]): boolean {
  return left.length + right.length === 0 || left.some((one) => right.includes(one));
}

/** Controllers that inherit a method share it. Nest 12 names the handler, and Nest 11 leaves only clues. */
function actionOfRoute({ actions, handler, path }: Route, earlier: readonly Endpoint[]): ActionPlan {
  const clues: ((action: ActionPlan) => boolean)[] = [
    (action) => action.name === handler.name,
    ({ controller }) =>
      listOf<string>(Reflect.getMetadata(PATH_METADATA, controller)).some((own) =>
        `${path}/`.includes(`/${own}/`.replace(/\/+/g, '/')),
      ),
    (action) => !earlier.some((endpoint) => endpoint.action === action),
  ];
  return clues.reduce((left, fits) => (left.some(fits) ? left.filter(fits) : left), actions)[0] as ActionPlan;
}

function versionsOf({ controller, method }: ActionPlan, config: ApplicationConfig): unknown[] {
  const versioning = config.getVersioning();
  if (!versioning || versioning.type === VersioningType.URI) return [];
  const version: unknown =
    Reflect.getMetadata(VERSION_METADATA, method) ??
    Reflect.getMetadata(VERSION_METADATA, controller) ??
    versioning.defaultVersion;
  return version === VERSION_NEUTRAL ? [] : listOf(version);
}

function hostsOf({ controller }: ActionPlan): string[] {
  return listOf(Reflect.getMetadata(HOST_METADATA, controller)).map(String);
}

function listOf<T>(value: T | T[] | undefined): T[] {
  return (value ? [value].flat() : []) as T[];
}
