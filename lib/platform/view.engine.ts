import { Injectable } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import { renderOnExpress } from './express/express.views.js';
import { fastifyRenderer, type FastifyViewHost } from './fastify/fastify.views.js';
import { whenAdapterIsKnown } from './http.platform.js';

export interface Page {
  readonly name: string;
  readonly locals: object;
  /** Another layout than the app's, or `false` for none. */
  readonly layout: string | false | undefined;
}

export type ViewRenderer = (response: object, page: Page) => Promise<string>;

/** Renders with the app's own view engine. It gives text and sends nothing, so a failure can still be answered. */
@Injectable()
export class ViewEngine {
  render: ViewRenderer = renderOnExpress;

  constructor(adapterHost: HttpAdapterHost) {
    whenAdapterIsKnown(adapterHost, (adapter) => {
      if (adapter.getType() === 'fastify')
        this.render = fastifyRenderer(adapter.getInstance<FastifyViewHost>());
    });
  }
}
