import type { Feature } from '../core/action-plan.js';
import { AjaxOnlyPlanner } from './ajax/ajax-only.planner.js';
import { ResultWriter } from './result.writer.js';
import { ResultsPlanner } from './results.planner.js';
import { StatusPagesService } from './views/status-pages.service.js';
import { ViewService } from './views/view.service.js';

export const resultsFeature: Feature = {
  providers: [ViewService, StatusPagesService, ResultWriter, ResultsPlanner, AjaxOnlyPlanner],
  exports: [],
  planners: [AjaxOnlyPlanner, ResultsPlanner],
};
