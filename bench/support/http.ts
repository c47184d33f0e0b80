import { type ChildProcess, fork } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import type { Type } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { ExpressAdapter } from '@nestjs/platform-express';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import type { Contender } from './compare.js';
import { Connection } from './connection.js';

export const PLATFORMS = ['express', 'fastify'] as const;

const CONNECTIONS = 16;

export interface Server {
  port: number;
  process: ChildProcess;
}

export interface BenchRequest {
  path: string;
  headers?: Record<string, string>;
  body?: string;
}

/**
 * Runs each app in a child process, so that the load does not share its thread. A benchmark file passes its own
 * URL and its root modules by name; in a child, this serves the chosen modules and never returns.
 */
export async function serversOf<Name extends string>(file: string, modules: Record<Name, Type>) {
  const [role, names = '', platform] = process.argv.slice(2);
  if (role === 'serve')
    await serve(
      names.split(',').map((name) => modules[name as Name]),
      platform,
    );

  /** Several apps in one process, where they share a heap and compiled code. */
  const together = async (names: Name[], platform: string, nodeFlags: string[] = []): Promise<Server[]> => {
    const child = fork(fileURLToPath(file), ['serve', names.join(), platform], {
      execArgv: [...process.execArgv, ...nodeFlags],
    });
    const [ports] = await once(child, 'message');
    return ports.map((port: number) => ({ port, process: child }));
  };
  const alone = async (name: Name, platform: string, nodeFlags?: string[]) =>
    (await together([name], platform, nodeFlags))[0]!;
  return Object.assign(alone, { together });
}

async function serve(modules: Type[], platform: string | undefined): Promise<never> {
  const ports: number[] = [];
  for (const module of modules) {
    const adapter = platform === 'express' ? new ExpressAdapter() : new FastifyAdapter();
    const app = await NestFactory.create(module, adapter, { logger: ['error'] });
    await app.listen(0, '127.0.0.1');
    ports.push(app.getHttpServer().address().port);
  }
  process.on('disconnect', () => process.exit());
  process.on('message', (question) => {
    if (question === 'cpu') return process.send!(process.cpuUsage());
    globalThis.gc?.();
    process.send!(process.memoryUsage());
  });
  process.send!(ports);
  return new Promise(() => {});
}

/** The server's memory after a full collection. */
export async function memoryOf(server: Server): Promise<NodeJS.MemoryUsage> {
  server.process.send('memory');
  return (await once(server.process, 'message'))[0];
}

async function cpuSecondsOf(server: Server): Promise<number> {
  server.process.send('cpu');
  const [{ user, system }] = await once(server.process, 'message');
  return (user + system) / 1e6;
}

/** `overHttp` in requests for each second of the server's processor time, for a route that may outrun the load. */
export function perCpuSecond(server: Server, request: BenchRequest): Contender {
  const load = overHttp(server, request);
  return {
    ...load,
    async measure(milliseconds) {
      const before = await cpuSecondsOf(server);
      const start = performance.now();
      const count = ((await load.measure(milliseconds)) * (performance.now() - start)) / 1000;
      return count / ((await cpuSecondsOf(server)) - before);
    },
  };
}

/** Loads one route over raw loopback sockets, which leaves the server as the bottleneck. */
export function overHttp({ port }: Server, { path, headers = {}, body }: BenchRequest): Contender {
  const method = body === undefined ? 'GET' : 'POST';
  const all = {
    host: `127.0.0.1:${port}`,
    ...headers,
    ...(body && { 'content-length': Buffer.byteLength(body) }),
  };
  const lines = Object.entries(all).map(([name, value]) => `${name}: ${value}\r\n`);
  const request = Buffer.from(`${method} ${path} HTTP/1.1\r\n${lines.join('')}\r\n${body ?? ''}`);
  const connections = Array.from({ length: CONNECTIONS }, () => new Connection(port, request));
  return {
    warmUp: 15_000,
    async answer() {
      const response = await fetch(`http://127.0.0.1:${port}${path}`, { method, headers, body });
      return { status: response.status, body: await response.text() };
    },
    async measure(milliseconds) {
      const start = performance.now();
      const loops = connections.map((connection) => connection.repeatUntil(start + milliseconds));
      const total = (await Promise.all(loops)).reduce((sum, count) => sum + count);
      return (total * 1000) / (performance.now() - start);
    },
  };
}
