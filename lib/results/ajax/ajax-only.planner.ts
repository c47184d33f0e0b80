import { type ArgumentsHost, Catch, type ExceptionFilter, Inject, Injectable } from '@nestjs/common';
import type { ActionPlan, ActionPlanner } from '../../core/action-plan.js';
import { type MvcRequest, valueFor } from '../../core/mvc-request.js';
import { MVC_OPTIONS } from '../../core/tokens.js';
import { catchFirst } from '../../platform/nest/action-enhancers.js';
import { noSuchRoute } from '../../platform/http/route.js';
import { checkOptions, isName } from '../../core/check-options.js';
import type { ResultsOptions } from '../results.options.js';
import { sendRedirect } from '../send-redirect.js';
import { ajaxOnlyMarks } from './ajax-only.decorator.js';
import { negotiateAjax } from './negotiate-ajax.js';

/** A guard can stop Nest only by throwing. */
class RedirectSignal {
  constructor(readonly url: string) {}
}

/** Goes ahead of the app's filters, which would report the signal as an error. */
@Catch(RedirectSignal)
class RedirectFilter implements ExceptionFilter {
  catch({ url }: RedirectSignal, host: ArgumentsHost): void {
    sendRedirect(host.getArgByIndex(1), url, 302);
  }
}

const redirectFilter = new RedirectFilter();

/** Turns other requests away from an `@AjaxOnly` action, before anything is bound or loaded. */
@Injectable()
export class AjaxOnlyPlanner implements ActionPlanner {
  constructor(@Inject(MVC_OPTIONS) private readonly options: ResultsOptions) {}

  plan(action: ActionPlan): void {
    const declared = ajaxOnlyMarks.nearest(action);
    if (declared === undefined) return;
    checkOptions(`${action.name} (@AjaxOnly)`, declared, {
      redirectTo: ['a URL or a function of the request', (to) => isName(to) || typeof to === 'function'],
    });
    if (declared.redirectTo) catchFirst(action, redirectFilter);
    action.addGuard('screen', (context) => {
      const request = context.getArgByIndex<MvcRequest>(0);
      if (negotiateAjax(request, context.getArgByIndex(1), this.options)) return;
      const url = valueFor(declared.redirectTo, request);
      throw url ? new RedirectSignal(url) : noSuchRoute(request);
    });
  }
}
