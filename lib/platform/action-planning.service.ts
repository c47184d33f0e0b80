import { Injectable } from '@nestjs/common';
import { ApplicationConfig } from '@nestjs/core';
import type { ActionPlanner } from '../core/action-plan.js';
import { MvcConfigurationError } from '../core/configuration.error.js';
import { attachEnhancers, hasUploadInterceptor } from './action-enhancers.js';
import { ActionRegistry } from './action.registry.js';
import { HttpPlatform } from './http.platform.js';

/** Start-up: has every feature plan every action, then puts the plans in place. */
@Injectable()
export class ActionPlanningService {
  constructor(
    private readonly registry: ActionRegistry,
    private readonly platform: HttpPlatform,
    private readonly config: ApplicationConfig,
  ) {}

  run(planners: readonly ActionPlanner[]): void {
    this.registry.discover();
    for (const action of this.registry.actions) {
      for (const planner of planners) planner.plan(action);
      if (action.readsBody && hasUploadInterceptor(action, this.config.getGlobalInterceptors())) {
        throw new MvcConfigurationError(
          action.name,
          'a file interceptor (such as FileInterceptor) and model binding cannot both read the body. ' +
            'Remove the interceptor and bind the upload as a FormFile, or bind from the route and query only.',
        );
      }
      attachEnhancers(action);
    }
    this.platform.interceptRoutes();
  }
}
