import type { Feature } from '../core/action-plan.js';

export const signaturesFeature: Feature = { providers: [], exports: [], planners: [] };
