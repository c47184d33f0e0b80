// Relies on Nest keeping a request's DI context under `REQUEST_CONTEXT_ID`. Its API can read that, but not set it.
import { type ContextId, ContextIdFactory, type ModuleRef } from '@nestjs/core';
import { REQUEST_CONTEXT_ID } from '@nestjs/core/router/request/request-constants.js';
import type { MvcRequest } from '../../core/mvc-request.js';
import { relyOn } from './self-check.js';

export function checkRequestContexts(): void {
  const contextId = ContextIdFactory.create();
  const found = ContextIdFactory.getByRequest({ [REQUEST_CONTEXT_ID]: contextId });
  relyOn(found === contextId, "Nest keeping a request's DI context under REQUEST_CONTEXT_ID");
}

/** Joins the request's DI context or starts it as Nest does, so that everyone shares its instances. */
export function contextIdOf(request: MvcRequest, moduleRef: ModuleRef, isDurable: boolean): ContextId {
  const contextId = ContextIdFactory.getByRequest(request);
  const hasContext = REQUEST_CONTEXT_ID in request;
  if (isDurable) {
    // A durable provider outlives the request, so its `REQUEST` is the strategy's payload. The request does not keep
    // this context, or a request-scoped provider would get that payload too.
    if (!hasContext) moduleRef.registerRequestByContextId(contextId.payload, contextId);
    return contextId;
  }
  if (!hasContext) Object.defineProperty(request, REQUEST_CONTEXT_ID, { value: contextId });
  // Even in a context that exists: for a durable controller, Nest has registered the payload alone.
  moduleRef.registerRequestByContextId(Object.assign(request, contextId.payload), contextId);
  return contextId;
}
