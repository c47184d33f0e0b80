// Relies on the private path from an app to Nest's runners of guards and interceptors. Only the testing kit uses it.
import type { IncomingMessage } from 'node:http';
import type { ExecutionContext, INestApplication, Type } from '@nestjs/common';
import type { GuardsConsumer } from '@nestjs/core/guards/guards-consumer.js';
import { ExecutionContextHost } from '@nestjs/core/helpers/execution-context-host.js';
import type { InterceptorsConsumer } from '@nestjs/core/interceptors/interceptors-consumer.js';
import { isObservable, tap } from 'rxjs';
import type { MvcRequest } from '../../core/mvc-request.js';
import { rawRequestOf } from '../http/request-facts.js';
import { relyOn } from './self-check.js';

/** Follows one request through Nest. */
export interface ActionObserver {
  /** Called once a handler is chosen, before its first guard. Throwing keeps it from running. */
  enter(context: ExecutionContext): void;
  /** What the handler gave, before any interceptor. */
  returned(value: unknown): void;
  /** What a guard, a pipe or the handler threw. */
  threw(error: unknown): void;
}

interface Consumers {
  readonly guardsConsumer: GuardsConsumer;
  readonly interceptorsConsumer: InterceptorsConsumer;
}

type NestApplication = {
  routesResolver?: { routerExplorer?: { executionContextCreator?: Partial<Consumers> } };
};

/**
 * Routes are closed once an app is initialised, but Nest looks up its two consumers for each request. So this
 * steps in there, in one app only. A request is known by its object, which nothing on the wire can imitate.
 */
export class ActionProbe {
  private readonly observers = new WeakMap<IncomingMessage, ActionObserver>();
  private readonly entered = new WeakSet<ActionObserver>();

  constructor(app: INestApplication) {
    const { guardsConsumer, interceptorsConsumer } =
      (app as unknown as NestApplication).routesResolver?.routerExplorer?.executionContextCreator ?? {};
    relyOn(
      guardsConsumer && interceptorsConsumer,
      "a Nest app's router holding its runners of guards and interceptors",
    );
    this.watchGuards(guardsConsumer);
    this.watchHandlers(interceptorsConsumer);
  }

  observe(request: IncomingMessage, observer: ActionObserver): void {
    this.observers.set(request, observer);
  }

  private watchGuards(consumer: GuardsConsumer): void {
    const tryActivate = consumer.tryActivate.bind(consumer);
    consumer.tryActivate = (guards, args, instance, handler, type) => {
      const observer = this.enter(args, instance, handler);
      const verdict = tryActivate(guards, args, instance, handler, type);
      return observer ? reporting(verdict, observer) : verdict;
    };
  }

  private watchHandlers(consumer: InterceptorsConsumer): void {
    const intercept = consumer.intercept.bind(consumer);
    consumer.intercept = (interceptors, args, instance, handler, next, type) => {
      const observer = this.enter(args, instance, handler);
      const run = observer ? () => observed(next(), observer) : next;
      return intercept(interceptors, args, instance, handler, run, type);
    };
  }

  private enter(args: unknown[], instance: object, handler: () => unknown): ActionObserver | undefined {
    const observer = this.observers.get(rawRequestOf(args[0] as MvcRequest));
    if (observer && !this.entered.has(observer)) {
      observer.enter(new ExecutionContextHost(args, instance.constructor as Type, handler));
      this.entered.add(observer);
    }
    return observer;
  }
}

async function observed(running: Promise<unknown>, observer: ActionObserver): Promise<unknown> {
  const value = await reporting(running, observer);
  if (isObservable(value))
    return value.pipe(
      tap({ next: (one) => observer.returned(one), error: (error) => observer.threw(error) }),
    );
  observer.returned(value);
  return value;
}

async function reporting<T>(running: Promise<T>, observer: ActionObserver): Promise<T> {
  try {
    return await running;
  } catch (error) {
    observer.threw(error);
    throw error;
  }
}
