import { STATUS_CODES } from 'node:http';
import { types } from 'node:util';
import { Inject, Injectable, Logger } from '@nestjs/common';
import { ApplicationConfig, HttpAdapterHost } from '@nestjs/core';
import type { MvcRequest } from '../../core/mvc-request.js';
import { acceptsPage } from '../../core/negotiation.js';
import { MVC_OPTIONS } from '../../core/tokens.js';
import { type ErrorReply, replyToUncaught } from '../../platform/nest/exception-filters.js';
import { HttpPlatform } from '../../platform/nest/http.platform.js';
import { addVary, requestOf, setHeader } from '../../platform/http/response.js';
import { negotiateAjax } from '../ajax/negotiate-ajax.js';
import type { MvcViewsOptions, ResultsOptions } from '../results.options.js';
import { view } from '../types/view.result.js';
import { ViewService } from './view.service.js';

/** Shows a person a page, where Nest would answer an exception with JSON. */
@Injectable()
export class StatusPagesService {
  private readonly logger = new Logger('StatusPages');

  constructor(
    @Inject(MVC_OPTIONS) private readonly options: ResultsOptions,
    private readonly platform: HttpPlatform,
    private readonly views: ViewService,
    config: ApplicationConfig,
    adapterHost: HttpAdapterHost,
  ) {
    const pages = options.views?.statusPages;
    if (pages) replyToUncaught(config, adapterHost, this.errorReplyFor(pages));
  }

  private errorReplyFor(pages: NonNullable<MvcViewsOptions['statusPages']>): ErrorReply {
    return (response, body, status) => {
      const { adapter } = this.platform;
      const name = pages[status] ?? (status >= 400 ? pages.default : undefined);
      if (!name) return void adapter.reply(response, body, status);
      this.reply(name, response, body, status).catch((error: unknown) => {
        // Such as a body that JSON cannot hold. Nothing else would end the request.
        this.logger.error(error);
        if (!adapter.isHeadersSent(response)) adapter.reply(response, undefined, status);
      });
    };
  }

  private async reply(name: string, response: object, body: unknown, status: number): Promise<void> {
    const { adapter } = this.platform;
    const request = requestOf(response);
    let html: string | undefined;
    try {
      if (this.wantsPage(request, response)) {
        html = await this.views.render(view(name, pageModel(request, body, status)), request, response);
      }
    } catch (error) {
      // The error that the page was for matters more, so it keeps its status and gets Nest's answer.
      this.logger.error(error);
    }
    if (adapter.isHeadersSent(response)) return;
    if (html !== undefined) setHeader(response, 'Content-Type', 'text/html; charset=utf-8');
    adapter.reply(response, html ?? body, status);
  }

  private wantsPage(request: MvcRequest, response: object): boolean {
    if (negotiateAjax(request, response, this.options)) return false;
    addVary(response, ['Accept']);
    return acceptsPage(request);
  }
}

/** Holds only what the JSON would have said, so an unexpected error's own message stays in the log. */
function pageModel({ originalUrl, url }: MvcRequest, body: unknown, status: number): object {
  const { message, errors = {} } = (types.isNativeError(body) ? {} : body) as Record<string, unknown>;
  const error = STATUS_CODES[status] ?? 'Error';
  const texts = [message].flat().filter((text) => typeof text === 'string');
  const path = (originalUrl ?? url).split('?', 1)[0];
  return { statusCode: status, error, message: texts.join('; ') || error, errors, path };
}
