import type { Feature } from '../core/action-plan.js';

export const formsFeature: Feature = { providers: [], exports: [], planners: [] };
