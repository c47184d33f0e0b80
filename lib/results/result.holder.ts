import { StreamableFile } from '@nestjs/common';
import type { ReturnStep } from '../core/action-plan.js';
import type { MvcRequest } from '../core/mvc-request.js';
import type { ResponseService } from '../platform/nest/response.service.js';
import type { PageSwap } from './ajax/page-swap.js';
import type { ResultResolver } from './result.resolver.js';
import { isRenderModel, type ResultWriter } from './result.writer.js';
import { type ActionResult, isActionResult } from './types/action-result.js';
import { view } from './types/view.result.js';

/** What is known at start-up about how one action answers. */
export interface ResultPlan {
  readonly answer: ReturnType<ResponseService['answererFor']>;
  readonly swap: PageSwap | undefined;
  /** The view of `@Render`, where its plain model is to be swapped or given further data. */
  readonly template: string | undefined;
  /** False under `@Redirect` and `@Res()`, where Nest neither shows what the interceptors return nor waits. */
  readonly seesReturned: boolean;
  /** True where a serializer of the app's would refuse a result as a malformed body. */
  readonly hidesResult: boolean;
}

/**
 * Takes a result from the handler before the app's interceptors can reshape it. They get the value of data,
 * and what they make of it is sent. Any other result they get to look at, and can replace only with another.
 */
export class ResultHolder {
  constructor(
    private readonly plan: ResultPlan,
    private readonly resolver: ResultResolver,
    private readonly writer: ResultWriter,
  ) {}

  readonly take: ReturnStep = (value, request, response) => {
    const { template } = this.plan;
    if (isActionResult(value)) return this.hold(value, request, response);
    return template ? this.holdModel(template, value, request, response) : undefined;
  };

  private async hold(given: ActionResult, request: MvcRequest, response: object): Promise<unknown> {
    const { answer, swap, seesReturned, hidesResult } = this.plan;
    const result = await this.resolver.resolve(given, request, response, swap);
    const isData = 'withValue' in result;
    const shown = isData ? result.value : hidesResult ? standInFile() : result;
    if (!seesReturned) {
      await answer(response, await this.writer.prepare(result, request, response));
      return shown;
    }
    answer(response, (returned) => {
      if (returned !== shown && isActionResult(returned)) return this.replace(returned, request, response);
      return this.writer.send(isData ? result.withValue(returned) : result, request, response);
    });
    return shown;
  }

  private async holdModel(
    template: string,
    model: unknown,
    request: MvcRequest,
    response: object,
  ): Promise<unknown> {
    isRenderModel.set(request, true);
    if (this.plan.swap) {
      const shown = await this.hold(view(template, model), request, response);
      return isActionResult(shown) ? model : shown;
    }
    // Data is only added, so the page gets what the interceptors return, as it does in Nest.
    this.plan.answer(response, (returned) =>
      isActionResult(returned)
        ? this.replace(returned, request, response)
        : this.writer.send(view(template, returned), request, response),
    );
    return model;
  }

  private replace(given: ActionResult, request: MvcRequest, response: object): unknown {
    isRenderModel.set(request, false);
    return this.writer.resolveAndSend(given, request, response, this.plan.swap);
  }
}

/** A file is the one value that every serializer lets through unchecked. */
function standInFile(): StreamableFile {
  return new StreamableFile(new Uint8Array());
}
