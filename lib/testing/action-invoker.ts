import type { INestApplication, Type } from '@nestjs/common';
import { BindingPlanner } from '../binding/arguments/binding.planner.js';
import type { ActionPlan } from '../core/action-plan.js';
import type { MvcRequest } from '../core/mvc-request.js';
import { setProvenUser, toPrincipal } from '../core/principal.js';
import { httpMethodOf } from '../platform/nest/action-metadata.js';
import { AppInspector } from '../platform/nest/app-inspector.js';
import { MemoryClient, type MemoryRequest } from '../platform/nest/memory-client.js';
import type { ActionReply } from './action-reply.js';
import { Invocation } from './invocation.js';
import { ReadyArguments } from './ready-arguments.js';
import { encodeBody, encodeHeaders, withQuery } from './request.encoder.js';
import { routeUrl } from './route-url.js';
import type { TestRequest } from './test-request.js';

/** What an action is invoked with. */
export interface InvokeOptions extends TestRequest {
  /** Ready arguments, in the handler's order or by name. They are neither bound nor validated. */
  args?: readonly unknown[] | Readonly<Record<string, unknown>>;
}

/** Runs an action. It gives a reply whatever the status, and rejects only for a mistake in the test. */
export type Invoke = <Controller>(
  controller: Type<Controller>,
  method: keyof Controller & string,
  options?: InvokeOptions,
) => Promise<ActionReply>;

/** Call it, or its `invoke`, which is the same function. */
export type ActionInvoker = Invoke & { readonly invoke: Invoke };

/**
 * Runs actions through the app's real middleware, guards, binding, interceptors and filters, without opening a
 * port. The first call initialises the app if that has not been done. Closing it is up to the test.
 *
 * @example
 * ```ts
 * @Controller('orders')
 * class OrdersController {
 *   @Get(':id')
 *   show(@FromRoute('id', { type: Int }) id: number) {
 *     return json({ id });
 *   }
 * }
 *
 * async function showsAnOrder(app: INestApplication) {
 *   const invoke = createActionInvoker(app);
 *   const reply = await invoke(OrdersController, 'show', { route: { id: 7 } });
 *   assertJson(reply.result, { id: 7 });
 * }
 * ```
 */
export function createActionInvoker(app: INestApplication): ActionInvoker {
  const inspector = new AppInspector(app, 'createActionInvoker');
  const client = MemoryClient.of(app);
  const invoke: Invoke = async (controller, method, { args, ...given } = {}) => {
    await client.ready();
    const action = findAction(inspector, controller, method);
    const ready = args && new ReadyArguments(action, args);
    const sent = await requestFor(inspector, action, ready?.addedTo(given) ?? given, ready);
    const invocation = new Invocation(action, (request) => {
      if (given.user) signIn(request, given.user);
      ready?.preset(request, inspector.get(BindingPlanner).bindingOf(action));
    });
    return invocation.replyFrom(await client.send(sent, invocation));
  };
  return Object.assign(invoke, { invoke });
}

function findAction(inspector: AppInspector, controller: Type, method: string): ActionPlan {
  const own = inspector.actions.filter((action) => action.controller === controller);
  const action = own.find(({ methodName }) => methodName === method);
  if (action) return action;
  throw new TypeError(
    own.length === 0
      ? `${controller?.name} is not a controller of this app. Add it to the controllers of a module.`
      : `${controller.name}.${method} is not an action. Use one of ${own.map((one) => one.methodName).join(', ')}.`,
  );
}

async function requestFor(
  inspector: AppInspector,
  action: ActionPlan,
  request: TestRequest,
  ready: ReadyArguments | undefined,
): Promise<MemoryRequest> {
  const body = await encodeBody(request);
  const verb = httpMethodOf(action);
  const path = routeUrl(action.name, inspector.pathsOf(action), request.route, ready?.routeValue.bind(ready));
  return {
    method: request.method ?? (verb !== 'ALL' ? verb : body ? 'POST' : 'GET'),
    path: withQuery(path, request),
    headers: { host: 'localhost', ...inspector.headersFor(action), ...encodeHeaders(request, body) },
    body: body?.bytes,
    user: request.user ?? undefined,
  };
}

function signIn(request: MvcRequest, user: object): void {
  request.user = user;
  const principal = 'id' in user && toPrincipal(user);
  if (principal) setProvenUser(request, principal);
}
