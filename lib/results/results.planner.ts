import { Inject, Injectable } from '@nestjs/common';
import { ApplicationConfig, Reflector } from '@nestjs/core';
import type { ActionPlan, ActionPlanner } from '../core/action-plan.js';
import { RequestSlot } from '../core/request-slot.js';
import { MVC_OPTIONS } from '../core/tokens.js';
import { hasAppInterceptors } from '../platform/action-enhancers.js';
import { watchReturns } from '../platform/handler-return.js';
import { HttpPlatform } from '../platform/http.platform.js';
import {
  declaredStatusOf,
  hasResponseSchema,
  isEventStream,
  replyMethodOf,
  templateOf,
} from '../platform/reply-metadata.js';
import { requestOf, ResponseService, type ValueSender } from '../platform/response.service.js';
import { type Route, standIn } from '../platform/route.js';
import { ACCEPT_AJAX, type AcceptAjaxOptions } from './ajax/accept-ajax.decorator.js';
import { PageSwap } from './ajax/page-swap.js';
import { ResultInterceptor } from './result.interceptor.js';
import { meansCreated, ResultWriter } from './result.writer.js';
import type { ResultsOptions } from './results.options.js';
import { type ActionResult, isActionResult } from './types/action-result.js';
import { ViewService } from './views/view.service.js';

const optedOut = new RequestSlot<true>('no-page-swap');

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
    private readonly reflector: Reflector,
    private readonly config: ApplicationConfig,
    private readonly responses: ResponseService,
    private readonly writer: ResultWriter,
    private readonly views: ViewService,
    platform: HttpPlatform,
  ) {
    this.appSwap = PageSwap.from(options.views?.acceptAjax, 'views.acceptAjax', options);
    platform.addRouteFilter((route, register) => register(markingCreated(route)));
  }

  plan(action: ActionPlan): void {
    this.responses.sendValuesWith(this.sender);
    if (isEventStream(action)) return;
    const targets = [action.handler, action.controller];
    const own = this.reflector.getAllAndOverride<AcceptAjaxOptions | boolean | undefined>(
      ACCEPT_AJAX,
      targets,
    );
    const swap =
      own === undefined ? this.appSwap : PageSwap.from(own, `${action.name} (@AcceptAjax)`, this.options);
    // A guard, so that the opt-out also covers a view that one of the app's interceptors answers with.
    if (this.appSwap && !swap)
      action.addGuard('screen', (context) => optedOut.set(context.getArgByIndex(0), true));

    const method = replyMethodOf(action);
    const template = this.views.hasSharedData || swap ? templateOf(action) : undefined;
    const isIntercepted = hasAppInterceptors(action, this.config);
    const isReshaped = method === 'redirect' || isIntercepted;
    if (!own && !template && !isReshaped && action.interceptors.length === 0) return;
    const plan = {
      answer: this.responses.answererFor(action),
      swap,
      template,
      seesReturned: method === 'reply' || method === 'render',
      hidesResult: hasResponseSchema(action),
    };
    const interceptor = new ResultInterceptor(plan, this.writer);
    if (!isIntercepted || !watchReturns(action, interceptor.take)) action.interceptors.push(interceptor);
  }
}

/** A result is a 200 by default, and by the time it is sent, `@HttpCode(201)` looks like any other POST. */
function markingCreated(route: Route): Route {
  if (!route.actions.some((action) => declaredStatusOf(action) === 201)) return route;
  const handler = standIn(route.handler, (request, response, next) => {
    meansCreated.set(request, true);
    return route.handler(request, response, next);
  });
  return { ...route, handler };
}
