import type { IncomingMessage, ServerResponse } from 'node:http';
import type { ApplicationConfig } from '@nestjs/core';
import type { Limits } from '../core/limits.js';
import type { MvcRequest } from '../core/mvc-request.js';
import { RequestSlot } from '../core/request-slot.js';
import type { ActionRegistry } from './action.registry.js';
import type { BodySettings, RequestBody } from './body/request-body.js';
import type { Route, RouteHandler } from './route.js';

export const bodySlot = new RequestSlot<RequestBody>('body');

/** What a driver knows of its app. */
export interface DriverHost {
  readonly limits: Limits;
  /** To be put in the `registrySlot` of each request to an active route. */
  readonly registry: ActionRegistry;
  readonly config: ApplicationConfig;
}

/** How Express or Fastify is made to hand over the bodies of this library's routes. */
export interface PlatformDriver {
  readonly bodySettings: BodySettings;
  /** Sees every route. It calls `register` once, with the handler to use. */
  addRoute(route: Route, register: (handler: RouteHandler) => void): void;
}

/** Node's own request, which Fastify wraps and Express extends. */
export function rawRequestOf(request: MvcRequest): IncomingMessage {
  return ((request as { raw?: unknown }).raw ?? request) as IncomingMessage;
}

/** Node's own response, which Fastify wraps and Express extends. */
export function rawResponseOf(response: object): ServerResponse {
  return ((response as { raw?: unknown }).raw ?? response) as ServerResponse;
}
