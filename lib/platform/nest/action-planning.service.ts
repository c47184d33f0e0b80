import { Injectable, type OnModuleInit } from '@nestjs/common';
import { ApplicationConfig } from '@nestjs/core';
import type { ActionPlan, ActionPlanner } from '../../core/action-plan.js';
import { MvcConfigurationError } from '../../core/configuration.error.js';
import { hasRouteConflictPolicy } from '../patches/route-conflicts.patch.js';
import { checkTransformerStorage } from '../patches/transformer-storage.patch.js';
import { attachEnhancers, hasUploadInterceptor } from './action-enhancers.js';
import { hasPath } from './action-metadata.js';
import { ActionRegistry } from './action.registry.js';
import { HttpPlatform } from './http.platform.js';
import { ResponseService } from './response.service.js';

/** Start-up: has every feature plan every action, then puts the plans in place. */
@Injectable()
export class ActionPlanningService implements OnModuleInit {
  private readonly plannedAdapters = new WeakSet<object>();

  constructor(
    private readonly registry: ActionRegistry,
    private readonly platform: HttpPlatform,
    private readonly responses: ResponseService,
    private readonly config: ApplicationConfig,
  ) {}

  /** Runs once for an app, however many of its modules import `MvcModule`. */
  async run(planners: readonly ActionPlanner[]): Promise<void> {
    const { adapter } = this.platform;
    if (this.plannedAdapters.has(adapter)) return;
    this.plannedAdapters.add(adapter);
    checkTransformerStorage();
    for (const action of this.registry.actionsToPlan()) {
      for (const planner of planners) planner.plan(action);
      this.refuseUploadInterceptor(action);
      attachEnhancers(action);
    }
    this.platform.interceptRoutes();
    this.responses.interceptReplies();
    for (const planner of planners) await planner.beforeRoutes?.();
  }

  /** The routes exist by now. One that went round us would run without its plan. */
  onModuleInit(): void {
    // Under a policy Nest drops duplicate routes on purpose. Protected actions still refuse each such request.
    if (!this.plannedAdapters.has(this.platform.adapter) || hasRouteConflictPolicy(this.config)) return;
    const missed = this.registry.actions.find(
      (action) => action.hasDeclaredSteps && hasPath(action) && !this.platform.routedActions.has(action),
    );
    if (!missed) return;
    throw new MvcConfigurationError(
      missed.name,
      "its route did not reach the HTTP adapter with the method's metadata, so its declarations cannot be " +
        'enforced. Have whatever wraps route handlers copy their metadata.',
    );
  }

  private refuseUploadInterceptor(action: ActionPlan): void {
    if (!action.readsBody || !hasUploadInterceptor(action, this.config.getGlobalInterceptors())) return;
    throw new MvcConfigurationError(
      action.name,
      'a file interceptor (such as FileInterceptor) and model binding cannot both read the body. ' +
        'Remove the interceptor and bind the upload as a FormFile, or bind from the route and query only.',
    );
  }
}
