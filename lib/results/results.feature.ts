import type { Feature } from '../core/action-plan.js';

export const resultsFeature: Feature = { providers: [], exports: [], planners: [] };
