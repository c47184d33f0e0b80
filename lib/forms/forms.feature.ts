import type { Feature } from '../core/action-plan.js';
import { RoutePaths } from '../platform/nest/route-paths.js';
import { FormService } from './form.service.js';
import { TempDataService } from './temp-data/temp-data.service.js';
import { ActionRoutes } from './urls/action-routes.js';
import { UrlGenerator } from './urls/url-generator.service.js';

export const formsFeature: Feature = {
  providers: [RoutePaths, ActionRoutes, UrlGenerator, TempDataService, FormService],
  exports: [UrlGenerator],
  planners: [ActionRoutes],
};
