import type { Feature } from '../core/action-plan.js';
import { ActionPlanningService } from './nest/action-planning.service.js';
import { ActionRegistry } from './nest/action.registry.js';
import { HttpPlatform } from './nest/http.platform.js';
import { ProviderLocator } from './nest/provider.locator.js';
import { ResponseService } from './nest/response.service.js';

export const platformFeature: Feature = {
  providers: [ActionRegistry, ActionPlanningService, HttpPlatform, ProviderLocator, ResponseService],
  exports: [],
  planners: [],
};
