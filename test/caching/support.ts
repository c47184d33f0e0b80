import { createRequire } from 'node:module';
import { join } from 'node:path';
import { type CanActivate, type ExecutionContext, Injectable, type LoggerService } from '@nestjs/common';
import { APP_GUARD } from '@nestjs/core';
import type { MvcStore } from 'nestjs-mvc-kit';
import { expect, onTestFinished, vi } from 'vitest';
import {
  type AppSetup,
  type Call,
  type Platform,
  type Reply,
  startApp,
  type TestApp,
} from '../support/app.js';

export const require = createRequire(import.meta.url);

/** Signs in whoever `x-user` names, with the roles in `x-roles`, and lets everyone through. */
@Injectable()
class HeaderLogin implements CanActivate {
  canActivate(context: ExecutionContext) {
    const request = context.switchToHttp().getRequest();
    const { 'x-user': id, 'x-roles': roles } = request.headers;
    if (id) request.user = { id, name: id, roles: roles?.split(',') };
    return true;
  }
}

export const login = { provide: APP_GUARD, useClass: HeaderLogin };

export const as = (user: string, headers = {}): Call => ({ headers: { 'x-user': user, ...headers } });
export const withHeaders = (headers: Call['headers']): Call => ({ headers });

export interface CacheApp extends TestApp {
  /** The `X-Cache` of each request, sent one after another. */
  marks(...requests: (string | [string, Call])[]): Promise<string>;
}

/** An app for one test. */
export async function open(platform: Platform, setup: AppSetup): Promise<CacheApp> {
  const app = await startApp(platform, { ...setup, providers: [login, ...(setup.providers ?? [])] });
  onTestFinished(() => app.close());
  const marks: CacheApp['marks'] = async (...requests) => {
    const seen = [];
    for (const request of requests) {
      const [path, call] = typeof request === 'string' ? [request] : request;
      seen.push((await app.send(path, call)).headers['x-cache'] ?? 'none');
    }
    return seen.join(' ');
  };
  return { ...app, marks };
}

export function withViews(app: any, platform: Platform) {
  const root = join(import.meta.dirname, 'views');
  if (platform === 'fastify') return app.setViewEngine({ engine: { ejs: require('ejs') }, root });
  app.setBaseViewsDir(root);
  app.setViewEngine('ejs');
}

/** All that a hit and its miss must have in common. */
export function essenceOf({ status, headers, bytes }: Reply) {
  const { date, age, 'x-cache': mark, ...rest } = headers;
  return { status, headers: rest, bytes: bytes.toString('latin1') };
}

/** Holds handlers until the test lets them go. */
export class Gate {
  arrivals = 0;
  open!: () => void;
  readonly opened = new Promise<void>((resolve) => (this.open = resolve));

  reached() {
    return vi.waitFor(() => expect(this.arrivals).toBe(1), { timeout: 10_000, interval: 10 });
  }

  async pass() {
    const arrival = ++this.arrivals;
    await this.opened;
    return arrival;
  }
}

/** Keeps the warnings and errors. */
export function recordingLogger(): LoggerService & { lines: string[] } {
  const lines: string[] = [];
  const keep = (level: string) => (message: unknown) => void lines.push(`${level} ${message}`);
  return { lines, log() {}, warn: keep('warn'), error: keep('error') };
}

/** A store that answers asynchronously, once `before` has. */
export function remote(store: MvcStore, before: (method: string) => unknown): MvcStore {
  return new Proxy(store, {
    get: (target: any, method: string) =>
      target[method] && (async (...args: unknown[]) => (await before(method), target[method](...args))),
  });
}
