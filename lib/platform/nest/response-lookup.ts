import type { HttpAdapterHost } from '@nestjs/core';
import type { MvcRequest } from '../../core/mvc-request.js';
import { RequestSlot } from '../../core/request-slot.js';
import { onEachAdapter } from '../patches/adapter-host.patch.js';

interface FastifyHooks {
  addHook(name: 'onRequest', hook: (request: MvcRequest, reply: object, done: () => void) => void): unknown;
}

const replySlot = new RequestSlot<object>('reply');

/** Makes `responseOf` work for the requests that pass the test. Fastify's request does not lead to its reply. */
export function keepResponses(host: HttpAdapterHost, isWanted: (request: MvcRequest) => boolean): void {
  onEachAdapter(host, (adapter) => {
    if (adapter.getType() !== 'fastify') return;
    adapter.getInstance<FastifyHooks>().addHook('onRequest', (request, reply, done) => {
      if (isWanted(request)) replySlot.set(request, reply);
      done();
    });
  });
}

/** A request's response: always on Express, and on Fastify where `keepResponses` has kept it. */
export function responseOf(request: MvcRequest): object | undefined {
  return (request as { res?: object }).res ?? replySlot.get(request);
}
