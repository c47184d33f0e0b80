import type { Feature } from '../core/action-plan.js';
import { PipesPlanner } from './pipes.planner.js';

export const pipesFeature: Feature = { providers: [PipesPlanner], exports: [], planners: [PipesPlanner] };
