import type { Feature } from '../core/action-plan.js';
import { SignaturesPlanner } from './signatures.planner.js';

export const signaturesFeature: Feature = {
  providers: [SignaturesPlanner],
  exports: [],
  planners: [SignaturesPlanner],
};
