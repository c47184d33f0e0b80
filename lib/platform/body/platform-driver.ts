import type { MvcRequest } from '../../core/mvc-request.js';
import { RequestSlot } from '../../core/request-slot.js';
import type { Route, RouteHandler } from '../http/route.js';
import { type BodySettings, RequestBody } from './request-body.js';

export const bodySlot = new RequestSlot<RequestBody>('body');

export interface Page {
  readonly name: string;
  readonly locals: object;
  /** Another layout than the app's, or `false` for none. */
  readonly layout: string | false | undefined;
}

/** What differs between Express and Fastify. Each app has one. */
export interface PlatformDriver {
  readonly bodySettings: BodySettings;
  /** Whether the router tells `/Orders` from `/orders`. */
  readonly isCaseSensitive: boolean;
  /** The locals that the app gives to all of its views. */
  readonly appLocals?: object;
  /** Sees every route, so that it can hand over the bodies of ours. It calls `register` once, with the handler. */
  addRoute(route: Route, register: (handler: RouteHandler) => void): void;
  /** Renders with the app's own view engine. It gives text and sends nothing, so a failure can still be answered. */
  render(response: object, page: Page): Promise<string>;
}

export function requestBodyOf(request: MvcRequest, settings: BodySettings): RequestBody {
  return bodySlot.get(request) ?? bodySlot.set(request, new RequestBody(request, settings));
}
