import { type IncomingHttpHeaders, request as httpRequest } from 'node:http';
import type { INestApplication, ModuleMetadata, NestApplicationOptions } from '@nestjs/common';
import { ExpressAdapter } from '@nestjs/platform-express';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { Test } from '@nestjs/testing';
import { MvcModule, type MvcOptions } from 'nestjs-mvc-kit';
import { afterAll, beforeAll } from 'vitest';

export const PLATFORMS = ['express', 'fastify'] as const;
export type Platform = (typeof PLATFORMS)[number];

export interface AppSetup extends ModuleMetadata {
  /** `false` leaves MvcModule out. */
  mvc?: MvcOptions | false;
  nest?: NestApplicationOptions;
  /** What main.ts would do before listening. */
  main?: (app: any, platform: Platform) => unknown;
}

export interface Call {
  /** By default POST with a body, GET without. */
  method?: string;
  headers?: Record<string, string | string[]>;
  /** Sent exactly as written. */
  form?: string | Buffer;
  json?: unknown;
  multipart?: FormData;
  body?: string | Buffer;
  /** The Content-Type. */
  type?: string;
}

export interface Reply {
  status: number;
  headers: IncomingHttpHeaders;
  bytes: Buffer;
  text: string;
  /** Parsed if it is JSON, otherwise the text. */
  body: any;
}

export interface TestApp {
  nest: INestApplication;
  url: string;
  send(path: string, call?: Call): Promise<Reply>;
  close(): Promise<void>;
}

/** Starts a real app on a loopback port. */
export async function startApp(platform: Platform, setup: AppSetup): Promise<TestApp> {
  const { mvc, nest: options, main, imports = [], ...metadata } = setup;
  const module = await Test.createTestingModule({
    ...metadata,
    imports: mvc === false ? imports : [MvcModule.forRoot(mvc), ...imports],
  }).compile();
  const adapter = platform === 'express' ? new ExpressAdapter() : new FastifyAdapter();
  const nest = module.createNestApplication(adapter, {
    logger: false,
    forceCloseConnections: true,
    ...options,
  });
  await main?.(nest, platform);
  await nest.listen(0, '127.0.0.1');
  const url = await nest.getUrl();
  return { nest, url, send: (path, call) => send(url, path, call), close: () => nest.close() };
}

/** An app that lives as long as the surrounding `describe`. */
export function useApp(platform: Platform, setup: AppSetup): TestApp {
  const app = {} as TestApp;
  beforeAll(async () => void Object.assign(app, await startApp(platform, setup)));
  afterAll(() => app.close?.());
  return app;
}

/** Uses node:http because fetch rewrites paths, follows redirects and refuses some headers. */
export async function send(url: string, path: string, call: Call = {}): Promise<Reply> {
  const [type, body] = await encode(call);
  const headers = {
    ...(type && { 'content-type': type }),
    ...(body !== undefined &&
      !call.headers?.['transfer-encoding'] && { 'content-length': Buffer.byteLength(body) }),
    ...call.headers,
  };
  const method = call.method ?? (body === undefined ? 'GET' : 'POST');
  return new Promise((resolve, reject) => {
    const request = httpRequest(url, { path, method, headers }, (response) => {
      response
        .toArray()
        .then((chunks) => {
          const bytes = Buffer.concat(chunks);
          const text = bytes.toString();
          const isJson =
            text &&
            /json/.test(response.headers['content-type'] ?? '') &&
            !response.headers['content-encoding'];
          resolve({
            status: response.statusCode!,
            headers: response.headers,
            bytes,
            text,
            body: isJson ? JSON.parse(text) : text,
          });
        })
        .catch(reject);
    });
    request.on('error', reject).end(body);
  });
}

async function encode(call: Call): Promise<[string | undefined, string | Buffer | undefined]> {
  if (call.multipart) {
    const encoded = new Response(call.multipart);
    return [encoded.headers.get('content-type')!, Buffer.from(await encoded.arrayBuffer())];
  }
  if (call.form !== undefined) return [call.type ?? 'application/x-www-form-urlencoded', call.form];
  if (call.json !== undefined) return [call.type ?? 'application/json', JSON.stringify(call.json)];
  return [call.type, call.body];
}

export function multipart(...fields: [name: string, value: string | Blob][]): FormData {
  const form = new FormData();
  for (const [name, value] of fields) form.append(name, value);
  return form;
}
