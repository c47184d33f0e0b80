import type { Feature } from '../core/action-plan.js';

export const authorizationFeature: Feature = { providers: [], exports: [], planners: [] };
