import type { Feature } from '../core/action-plan.js';
import { ActionPlanningService } from './nest/action-planning.service.js';
import { ActionRegistry } from './nest/action.registry.js';
import { HttpPlatform } from './nest/http.platform.js';
import { ParameterResolver } from './nest/parameter.resolver.js';
import { ProviderLocator } from './nest/provider.locator.js';
import { ResponseService } from './nest/response.service.js';

export const platformFeature: Feature = {
  providers: [
    ActionRegistry,
    ActionPlanningService,
    HttpPlatform,
    ParameterResolver,
    ProviderLocator,
    ResponseService,
  ],
  exports: [],
  planners: [],
};
