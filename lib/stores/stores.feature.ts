import type { Feature } from '../core/action-plan.js';

export const storesFeature: Feature = { providers: [], exports: [], planners: [] };
