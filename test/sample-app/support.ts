import { afterAll, beforeAll, vi } from 'vitest';
import { createApp } from '../../sample-app/src/create-app.js';
import { type Call, type Reply, send, type TestApp } from '../support/app.js';

export type Environment = Partial<Record<'DATABASE_URL' | 'REDIS_URL' | 'REDIS_PREFIX', string>>;

export const AS_JSON = { accept: 'application/json' };
export const AS_PAGE = { accept: 'text/html' };

/** Starts the sample app with only these settings, whatever servers the shell's own variables name. */
export async function startSample(environment: Environment = {}): Promise<TestApp> {
  for (const name of ['DATABASE_URL', 'REDIS_URL', 'REDIS_PREFIX'] as const)
    vi.stubEnv(name, environment[name]);
  const nest = await createApp({
    logger: ['error'],
    abortOnError: false,
    forceCloseConnections: true,
  }).finally(vi.unstubAllEnvs);
  await nest.listen(0, '127.0.0.1');
  const url = await nest.getUrl();
  return { nest, url, send: (path, call) => send(url, path, call), close: () => nest.close() };
}

/** A freshly seeded app that lives as long as the surrounding file or `describe`. */
export function useSample(): TestApp {
  const app = {} as TestApp;
  beforeAll(async () => void Object.assign(app, await startSample()));
  afterAll(() => app.close?.());
  return app;
}

export type Client = (path: string, call?: Call) => Promise<Reply>;

/** Calls as a script does: with HTTP Basic, asking for JSON. */
export function script(app: TestApp, username = 'demo1', password = 'demo'): Client {
  const authorization = `Basic ${btoa(`${username}:${password}`)}`;
  return (path, call) =>
    app.send(path, { ...call, headers: { ...AS_JSON, authorization, ...call?.headers } });
}

/** Signs in through the form, and then calls as a browser does: with the cookie, asking for pages. */
export async function signIn(app: TestApp, username = 'demo1'): Promise<Client> {
  const cookie = cookieOf(await app.send('/sign-in', { form: `username=${username}&password=demo` }));
  return (path, call) => app.send(path, { ...call, headers: { ...AS_PAGE, cookie, ...call?.headers } });
}

export function cookieOf({ headers }: Reply): string {
  return headers['set-cookie']![0]!.split(';')[0]!;
}

export function form(fields: Record<string, string | number>): string {
  return new URLSearchParams(fields as Record<string, string>).toString();
}

/** The message that a page shows under a field. */
export function errorOf({ text }: Reply, field: string): string | undefined {
  return new RegExp(`id="${field}-error">(.*?)</p>`).exec(text)?.[1];
}

/** An input's `value`, as it is written in the page. */
export function valueOf({ text }: Reply, field: string): string | undefined {
  return new RegExp(`name="${field}" value="(.*?)"`).exec(text)?.[1];
}
