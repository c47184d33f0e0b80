import { Inject, Injectable } from '@nestjs/common';
import { ApplicationConfig } from '@nestjs/core';
import type { ActionPlan, ActionPlanner } from '../core/action-plan.js';
import { ActionSlot } from '../core/action-context.js';
import { MVC_OPTIONS } from '../core/tokens.js';
import { hasAppInterceptors } from '../platform/nest/action-enhancers.js';
import {
  declaredStatusOf,
  hasResponseSchema,
  isEventStream,
  replyMethodOf,
  templateOf,
} from '../platform/nest/reply-metadata.js';
import { requestOf } from '../platform/http/response.js';
import { ResponseService, type ValueSender } from '../platform/nest/response.service.js';
import { acceptAjaxMarks } from './ajax/accept-ajax.decorator.js';
import { PageSwap } from './ajax/page-swap.js';
import { ResultHolder } from './result.holder.js';
import { ResultResolver } from './result.resolver.js';
import { ResultWriter } from './result.writer.js';
import type { ResultsOptions } from './results.options.js';
import { type ActionResult, isActionResult } from './types/action-result.js';
import { ViewService } from './views/view.service.js';

const optedOut = new ActionSlot<true>('no-page-swap');

/**
 * Any handler may return a result, yet an interceptor on every route would slow them all. So a result is
 * recognised as Nest hands it to the adapter, and only an action whose result would not get there unchanged,
 * or that has settings of its own, gets the interceptor.
 */
@Injectable()
export class ResultsPlanner implements ActionPlanner {
  private readonly appSwap: PageSwap | undefined;
  private readonly sender: ValueSender<ActionResult> = {
    recognises: isActionResult,
    send: (result, response) => {
      const request = requestOf(response);
      return this.writer.resolveAndSend(
        result,
        request,
        response,
        optedOut.get(request) ? undefined : this.appSwap,
      );
    },
  };

  constructor(
    @Inject(MVC_OPTIONS) private readonly options: ResultsOptions,
    private readonly config: ApplicationConfig,
    private readonly responses: ResponseService,
    private readonly resolver: ResultResolver,
    private readonly writer: ResultWriter,
    private readonly views: ViewService,
  ) {
    this.appSwap = PageSwap.from(options.views?.acceptAjax, 'views.acceptAjax', options);
  }

  plan(action: ActionPlan): void {
    this.views.findProviders();
    this.responses.sendValuesWith(this.sender);
    if (isEventStream(action)) return;
    const own = acceptAjaxMarks.nearest(action);
    const swap =
      own === undefined ? this.appSwap : PageSwap.from(own, `${action.name} (@AcceptAjax)`, this.options);
    // A guard, so that the opt-out also covers a view that one of the app's interceptors answers with.
    if (this.appSwap && !swap) action.addGuard('screen', (context) => optedOut.set(context, true));
    // By the time a result is sent, `@HttpCode(201)` looks like any other POST, whose result is a 200.
    if (declaredStatusOf(action) === 201) action.meansCreated = true;

    const method = replyMethodOf(action);
    // An app that has asked for nothing about views keeps its `@Render` pages exactly as Nest renders them.
    const template = this.options.views || swap ? templateOf(action) : undefined;
    const isReshaped = method === 'redirect' || hasAppInterceptors(action, this.config);
    if (!own && !template && !isReshaped && action.interceptors.length === 0) return;
    const plan = {
      answer: this.responses.answererFor(action),
      swap,
      template,
      seesReturned: method === 'reply' || method === 'render',
      hidesResult: hasResponseSchema(action),
    };
    action.onReturn = new ResultHolder(plan, this.resolver, this.writer).take;
  }
}
