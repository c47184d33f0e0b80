import type { Feature } from '../core/action-plan.js';
import { ArgumentBinder } from './argument-binder.service.js';
import { BindingPlanner } from './binding.planner.js';
import { BindingToolkit } from './binding.toolkit.js';

export const bindingFeature: Feature = {
  providers: [ArgumentBinder, BindingPlanner, BindingToolkit],
  exports: [ArgumentBinder],
  planners: [BindingPlanner],
};
