import { type ChildProcess, execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { Cluster, Redis } from 'ioredis';
import type { MvcRedisClient } from 'nestjs-mvc-kit/redis';
import { createClient, createCluster } from 'redis';
import { expect, vi } from 'vitest';

export const REDIS_URL = process.env.REDIS_URL ?? '';
if (!REDIS_URL && process.env.CI === 'true') throw new Error('REDIS_URL must be set in CI');

export const CLIENTS = ['ioredis', 'node-redis'] as const;

export interface Connection {
  client: MvcRedisClient;
  close(): void;
}

export async function connect(kind: string, url: string, isCluster = false): Promise<Connection> {
  const ignore = () => undefined;
  if (kind === 'ioredis') {
    const client = isCluster ? new Cluster([url]) : new Redis(url);
    await once(client.on('error', ignore), 'ready');
    return { client, close: () => client.disconnect() };
  }
  const client = isCluster ? createCluster({ rootNodes: [{ url }] }) : createClient({ url });
  client.on('error', ignore);
  await client.connect();
  return { client, close: () => client.destroy() };
}

/** A Redis of the test's own on a loopback port, which it may stop, freeze and restart. */
export class OwnRedis {
  private process?: ChildProcess;
  private readonly folder = mkdtempSync(join(tmpdir(), 'mvc-redis-'));

  private constructor(
    readonly port: number,
    private readonly settings: string[],
  ) {}

  static async start(...settings: string[]) {
    const redis = new OwnRedis(await freePort(), settings);
    await redis.start();
    return redis;
  }

  get url() {
    return `redis://127.0.0.1:${this.port}`;
  }

  async start() {
    const args = ['--port', `${this.port}`, '--bind', '127.0.0.1', '--save', '', '--dir', this.folder];
    this.process = spawn('redis-server', [...args, ...this.settings], { stdio: 'ignore' });
    await vi.waitFor(async () => expect(await this.cli('ping')).toBe('PONG'), 15_000);
  }

  async stop() {
    if (this.process?.kill('SIGKILL')) await once(this.process, 'exit');
    this.process = undefined;
  }

  /** Leaves the connections open and unanswered. */
  async whileFrozen(work: () => Promise<unknown>) {
    this.process!.kill('SIGSTOP');
    await work().finally(() => this.process!.kill('SIGCONT'));
  }

  async remove() {
    await this.stop();
    rmSync(this.folder, { recursive: true, force: true });
  }

  async cli(...args: string[]) {
    const { stdout } = await promisify(execFile)('redis-cli', [
      '-h',
      '127.0.0.1',
      '-p',
      `${this.port}`,
      ...args,
    ]);
    return stdout.trim();
  }
}

/** Three primaries. */
export async function startCluster(nodes: OwnRedis[]) {
  for (let count = 0; count < 3; count++)
    nodes.push(await OwnRedis.start('--cluster-enabled', 'yes', '--cluster-port', `${await freePort()}`));
  const addresses = nodes.map(({ port }) => `127.0.0.1:${port}`);
  await nodes[0]!.cli('--cluster', 'create', ...addresses, '--cluster-yes');
  for (const node of nodes)
    await vi.waitFor(async () => expect(await node.cli('cluster', 'info')).toContain('state:ok'), 20_000);
}

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}
