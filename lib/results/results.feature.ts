import type { Feature } from '../core/action-plan.js';
import { ViewEngine } from '../platform/nest/view-engine.js';
import { AjaxOnlyPlanner } from './ajax/ajax-only.planner.js';
import { ResultResolver } from './result.resolver.js';
import { ResultWriter } from './result.writer.js';
import { ResultsPlanner } from './results.planner.js';
import { StatusPagesService } from './views/status-pages.service.js';
import { ViewRenderer } from './views/view-renderer.service.js';
import { ViewService } from './views/view.service.js';

export const resultsFeature: Feature = {
  providers: [
    ViewEngine,
    ViewService,
    ViewRenderer,
    StatusPagesService,
    ResultResolver,
    ResultWriter,
    ResultsPlanner,
    AjaxOnlyPlanner,
  ],
  exports: [ViewRenderer],
  planners: [AjaxOnlyPlanner, ResultsPlanner],
};
