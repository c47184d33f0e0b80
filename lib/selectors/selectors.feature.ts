import { ApplicationConfig } from '@nestjs/core';
import type { Feature } from '../core/action-plan.js';
import { excuseSharedRoutes } from '../platform/routing/route-conflicts.js';
import { selectorsOf } from './action-selector.js';
import { SelectorsPlanner } from './selectors.planner.js';

// A provider, since a factory is the one thing before the routes for which Nest waits.
const conflictExcuse = {
  provide: Symbol('nestjs-mvc-kit:shared-routes'),
  inject: [ApplicationConfig],
  useFactory: (config: ApplicationConfig) =>
    excuseSharedRoutes(config, (controller, handler) => selectorsOf(controller, handler).length > 0),
};

export const selectorsFeature: Feature = {
  providers: [SelectorsPlanner, conflictExcuse],
  exports: [],
  planners: [SelectorsPlanner],
};
