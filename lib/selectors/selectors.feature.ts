import type { Feature } from '../core/action-plan.js';

export const selectorsFeature: Feature = { providers: [], exports: [], planners: [] };
