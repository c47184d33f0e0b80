import type { Feature } from '../core/action-plan.js';
import { ActionPlanningService } from './action-planning.service.js';
import { ActionRegistry } from './action.registry.js';
import { HttpPlatform } from './http.platform.js';
import { ProviderLocator } from './provider.locator.js';
import { ResponseService } from './response.service.js';

export const platformFeature: Feature = {
  providers: [ActionRegistry, ActionPlanningService, HttpPlatform, ProviderLocator, ResponseService],
  exports: [],
  planners: [],
};
