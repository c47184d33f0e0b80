import { Injectable, NotFoundException } from '@nestjs/common';
import { serializeXml } from '../serialization/xml/xml.serializer.js';
import { andThen, type MaybePromise } from '../core/maybe-promise.js';
import type { MvcRequest } from '../core/mvc-request.js';
import { ActionSlot, currentActionContext } from '../core/action-context.js';
import { TempDataService } from '../forms/temp-data/temp-data.service.js';
import { HttpPlatform } from '../platform/nest/http.platform.js';
import { headerOf, type ResponseBody, sendResponse, setHeader, statusOf } from '../platform/http/response.js';
import type { PageSwap } from './ajax/page-swap.js';
import { publicData } from '../serialization/json/public-data.js';
import { ResultResolver } from './result.resolver.js';
import { sendRedirect } from './send-redirect.js';
import type { ActionResult } from './types/action-result.js';
import type { ContentResult } from './types/content.result.js';
import type { SendableResult } from './types/sendable-result.js';
import { ViewService } from './views/view.service.js';

/** Set where the page is the plain model of a `@Render` handler, which behaves as it does in Nest. */
export const isRenderModel = new ActionSlot<boolean>('render-model');

/** Sends a response that is ready. */
export type Delivery = () => void;

const HTML = 'text/html; charset=utf-8';
const JSON_TYPE = /^[^;]*[/+]json\s*(;|$)/i;
const XML_TYPE = /^[^;]*[/+]xml\s*(;|$)/i;

/** Turns results into responses. Whatever can fail does so first, while an exception filter can still answer. */
@Injectable()
export class ResultWriter {
  constructor(
    private readonly resolver: ResultResolver,
    private readonly views: ViewService,
    private readonly tempData: TempDataService,
    private readonly platform: HttpPlatform,
  ) {}

  resolveAndSend(
    given: ActionResult,
    request: MvcRequest,
    response: object,
    swap: PageSwap | undefined,
  ): MaybePromise<void> {
    return andThen(this.resolver.resolve(given, request, response, swap), (result) =>
      this.send(result, request, response),
    );
  }

  send(result: SendableResult, request: MvcRequest, response: object): MaybePromise<void> {
    return andThen(this.prepare(result, request, response), (deliver) => deliver());
  }

  prepare(result: SendableResult, request: MvcRequest, response: object): MaybePromise<Delivery> {
    const declaredType = headerOf(response, 'content-type')?.toString();
    const deliver = (type: string, body: ResponseBody): Delivery =>
      this.once(response, () => {
        setHeader(response, 'Content-Type', type);
        sendResponse(response, result.status ?? usualStatus(request, response), body);
      });
    switch (result.kind) {
      case 'view':
        return this.views
          .render(result, request, response, isRenderModel.get(request))
          .then((html) => deliver(asUtf8(declaredType ?? HTML), html));
      case 'json': {
        const data = publicData(result.value) ?? null;
        const type = typeLike(JSON_TYPE, declaredType, 'application/json');
        // An object is left to the platform, so that its JSON settings and response schemas apply.
        return deliver(type, typeof data === 'object' && data ? data : JSON.stringify(data));
      }
      case 'xml':
        return deliver(
          typeLike(XML_TYPE, declaredType, 'application/xml'),
          serializeXml(result.value, result.options),
        );
      case 'content':
        return deliver(...contentOf(result, result.contentType ?? declaredType));
      case 'redirect':
        return this.once(response, () => {
          if (result.tempData) this.tempData.save(result.tempData, request, response);
          sendRedirect(response, result.url, result.status);
        });
      case 'notFound':
        throw new NotFoundException(result.message);
    }
  }

  /** A handler that holds the response may have sent it already. */
  private once(response: object, send: Delivery): Delivery {
    return () => void (this.platform.adapter.isHeadersSent(response) || send());
  }
}

function usualStatus(request: MvcRequest, response: object): number {
  const status = statusOf(response);
  const isNestDefault = status === 201 && request.method === 'POST';
  if (!isNestDefault || isRenderModel.get(request)) return status;
  return currentActionContext(request).actions.some((action) => action.meansCreated) ? status : 200;
}

function contentOf({ content }: ContentResult, type: string | undefined): [string, ResponseBody] {
  if (typeof content === 'string') return [asUtf8(type ?? 'text/plain'), content];
  return [
    type ?? 'application/octet-stream',
    Buffer.from(content.buffer, content.byteOffset, content.byteLength),
  ];
}

/** The action's own `Content-Type` is kept where it names a dialect of the format. */
function typeLike(format: RegExp, declared: string | undefined, usual: string): string {
  return asUtf8(declared && format.test(declared) ? declared : usual);
}

/** Text is always written as UTF-8, so the header must not name another charset. */
function asUtf8(type: string): string {
  return `${type.replace(/;\s*charset=[^;]*/i, '')}; charset=utf-8`;
}
