import type { Feature } from '../core/action-plan.js';

export const cachingFeature: Feature = { providers: [], exports: [], planners: [] };
