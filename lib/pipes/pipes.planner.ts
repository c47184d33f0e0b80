import { Injectable, Logger, ValidationPipe } from '@nestjs/common';
import { ApplicationConfig } from '@nestjs/core';
import { AppBinding } from '../binding/arguments/app-binding.js';
import { ArgumentBinder } from '../binding/arguments/argument-binder.service.js';
import { BindingPlanner } from '../binding/arguments/binding.planner.js';
import type { ActionPlan, ActionPlanner } from '../core/action-plan.js';
import { appEnhancersOf } from '../platform/nest/action-enhancers.js';
import { ProviderLocator } from '../platform/nest/provider.locator.js';
import { MvcValidationPipe } from './mvc-validation.pipe.js';
import { optionsMissedBy, settingsOf } from './pipe-options.js';

/** Makes the app's pipes work with our arguments. */
@Injectable()
export class PipesPlanner implements ActionPlanner {
  private isBinderInjected?: boolean;
  private hasBoundArguments = false;

  constructor(
    private readonly app: AppBinding,
    private readonly binder: ArgumentBinder,
    private readonly binding: BindingPlanner,
    private readonly providers: ProviderLocator,
    private readonly config: ApplicationConfig,
  ) {}

  plan(action: ActionPlan): void {
    this.hasBoundArguments ||= this.binding.bindingOf(action).arguments.length > 0;
    if (this.mayUseBinder(action)) this.binder.allowResolving(action);
  }

  beforeRoutes(): void {
    const pipes = this.config.getGlobalPipes().filter((pipe) => pipe instanceof ValidationPipe);
    const ours = pipes.find((pipe) => pipe instanceof MvcValidationPipe);
    this.app.validation = ours ? settingsOf(ours) : {};

    const names = new Set(
      pipes.flatMap((pipe) => (pipe instanceof MvcValidationPipe ? [] : optionsMissedBy(pipe))),
    );
    if (!this.hasBoundArguments || names.size === 0) return;
    new Logger('MvcModule').warn(
      `The global ValidationPipe sets ${[...names].join(', ')}, which From* and Bind* arguments do not follow. ` +
        'Replace ValidationPipe with MvcValidationPipe, which takes the same options.',
    );
  }

  /** Resolving costs an action an interceptor, so only those get it whose guards or interceptors could ask for it. */
  private mayUseBinder(action: ActionPlan): boolean {
    const enhancers = appEnhancersOf(action, this.config);
    if (enhancers.length === 0) return false;
    this.isBinderInjected ??= this.providers.isInjected(ArgumentBinder);
    // A guard or interceptor that was made with `new` may hold the `ArgumentBinder` without Nest having injected it.
    return this.isBinderInjected || enhancers.some((one) => Object.values(one).includes(this.binder));
  }
}
