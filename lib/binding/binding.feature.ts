import type { Feature } from '../core/action-plan.js';
import { AppBinding } from './arguments/app-binding.js';
import { ArgumentBinder } from './arguments/argument-binder.service.js';
import { BindingPlanner } from './arguments/binding.planner.js';

export const bindingFeature: Feature = {
  providers: [ArgumentBinder, BindingPlanner, AppBinding],
  exports: [ArgumentBinder],
  planners: [BindingPlanner],
};
