import type { Feature } from '../core/action-plan.js';
import { SelectorsPlanner } from './selectors.planner.js';

export const selectorsFeature: Feature = {
  providers: [SelectorsPlanner],
  exports: [],
  planners: [SelectorsPlanner],
};
