import type { Feature } from '../core/action-plan.js';
import { ArgumentBinder } from './arguments/argument-binder.service.js';
import { BindingPlanner } from './arguments/binding.planner.js';
import { BindingToolkit } from './arguments/binding.toolkit.js';

export const bindingFeature: Feature = {
  providers: [ArgumentBinder, BindingPlanner, BindingToolkit],
  exports: [ArgumentBinder],
  planners: [BindingPlanner],
};
