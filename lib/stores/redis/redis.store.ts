import { randomBytes } from 'node:crypto';
import { MvcConfigurationError } from '../../core/configuration.error.js';
import { withDeadline } from '../deadline.js';
import { packFrame, unpackFrame } from '../frame.js';
import type { MvcStore, MvcStoreEntryOptions } from '../mvc-store.js';
import { positiveOption } from '../positive-option.js';
import { type Command, type CommandSender, type MvcRedisClient, senderFor } from './redis-client.js';
import { RedisClock } from './redis-clock.js';
import { EVICT_TAGS, EXPIRE_OWN_LOCK, READ_TAGS } from './redis-scripts.js';

/** Options of `MvcRedisStore`. */
export interface MvcRedisStoreOptions {
  /** Starts every key. Instances of one app share it; other apps on the same Redis need another. Default `mvc:`. */
  prefix?: string;
  /** How long to wait for a command before it counts as failed. Default 1,000. */
  timeoutMs?: number;
}

/** How long an eviction is remembered. A value that took longer than this to make is not stored. */
const EVICTION_MEMORY_MS = 600_000;
/** A lock is renewed while its holder lives, so that a crash frees it within this time. */
const LEASE_MS = 3_000;
const CLOCK_READINGS = 3;

/** Shares entries, evictions, locks and nonces between instances. The app connects and closes the client. */
export class MvcRedisStore implements MvcStore {
  private readonly sender: CommandSender;
  private readonly prefix: string;
  private readonly timeoutMs: number;
  private readonly clock = new RedisClock();

  constructor(client: MvcRedisClient, { prefix = 'mvc:', timeoutMs = 1_000 }: MvcRedisStoreOptions = {}) {
    if (typeof prefix !== 'string' || /[{}]/.test(prefix)) {
      throw new MvcConfigurationError(
        'MvcRedisStore, prefix',
        'give text without braces, which Redis Cluster reads as a choice of slot.',
      );
    }
    this.sender = senderFor(client);
    this.prefix = `${prefix}v1:`;
    this.timeoutMs = positiveOption('MvcRedisStore, timeoutMs', timeoutMs);
  }

  async get(key: string): Promise<Buffer | undefined> {
    const stored = (await this.send('GET', [this.keyOf('entry', key)])) as Buffer | null;
    const frame = stored && unpackFrame(stored);
    const { tags, versions } = frame?.head ?? {};
    if (!frame || !Array.isArray(tags) || !Array.isArray(versions)) return undefined;
    if (tags.length === 0) return frame.body;
    const current = (await this.send('MGET', this.tagKeys(tags))) as (Buffer | null)[];
    return current.every((text, index) => text && String(text) === versions[index]) ? frame.body : undefined;
  }

  async set(key: string, value: Buffer, { ttlMs, tags, begunAt }: MvcStoreEntryOptions): Promise<void> {
    const versions = await this.versionsUnchangedSince(begunAt, tags, ttlMs);
    if (!versions || performance.now() - begunAt >= EVICTION_MEMORY_MS) return;
    const frame = packFrame({ tags, versions }, value);
    await this.send('SET', [this.keyOf('entry', key)], frame, 'PX', wholeText(ttlMs));
  }

  async evict(tags: readonly string[]): Promise<void> {
    await this.runOnTags(EVICT_TAGS, tags, EVICTION_MEMORY_MS);
  }

  async lock(key: string, ttlMs: number): Promise<(() => Promise<void>) | undefined> {
    const [name, holder, end] = [this.keyOf('lock', key), randomText(), performance.now() + ttlMs];
    const lease = (): string => wholeText(Math.min(LEASE_MS, end - performance.now()));
    const expireIn = (time: string): Promise<unknown> => this.run(EXPIRE_OWN_LOCK, [name], holder, time);
    try {
      if (!(await this.send('SET', [name], holder, 'NX', 'PX', lease()))) return undefined;
    } catch (error) {
      // The command may yet arrive, and take a lock that nobody holds.
      expireIn('0').catch(() => undefined);
      throw error;
    }
    const renewal = setInterval(() => {
      if (performance.now() >= end) clearInterval(renewal);
      // If this fails the lease runs out, which costs one more run of the handler.
      else expireIn(lease()).catch(() => undefined);
    }, LEASE_MS / 3).unref();
    return async () => {
      clearInterval(renewal);
      await expireIn('0');
    };
  }

  async spendNonce(key: string, ttlMs: number): Promise<boolean> {
    return Boolean(await this.send('SET', [this.keyOf('nonce', key)], '1', 'NX', 'PX', wholeText(ttlMs)));
  }

  private keyOf(kind: 'entry' | 'lock' | 'nonce' | '{tag}', name: string): string {
    return `${this.prefix}${kind}:${name}`;
  }

  /** The braces put every tag in one slot of a cluster: one command reads them, and one clock times them. */
  private tagKeys(tags: readonly string[]): string[] {
    return tags.map((tag) => this.keyOf('{tag}', tag));
  }

  /** A reply that is read late makes an eviction from just before `time` look later, so it asks again. */
  private async versionsUnchangedSince(
    time: number,
    tags: readonly string[],
    ttlMs: number,
  ): Promise<string[] | undefined> {
    for (let reading = 0; reading < CLOCK_READINGS; reading++) {
      const versions = await this.runOnTags(READ_TAGS, tags, ttlMs);
      const since = this.clock.earliestAt(time);
      if (versions.every((text) => millisecondsOf(text.slice(text.indexOf(':') + 1)) < since))
        return versions;
    }
    return undefined;
  }

  private async runOnTags(script: string, tags: readonly string[], ttlMs: number): Promise<string[]> {
    if (tags.length === 0) return [];
    const sentAt = performance.now();
    const reply = (await this.run(script, this.tagKeys(tags), randomText(), wholeText(ttlMs))) as Buffer[];
    const [now = '', ...versions] = reply.map(String);
    this.clock.observe(millisecondsOf(now), sentAt);
    return versions;
  }

  private run(script: string, keys: string[], ...args: string[]): Promise<unknown> {
    return this.dispatch(keys, ['EVAL', script, String(keys.length), ...keys, ...args]);
  }

  private send(name: string, keys: string[], ...args: (string | Buffer)[]): Promise<unknown> {
    return this.dispatch(keys, [name, ...keys, ...args]);
  }

  private async dispatch([key = '']: string[], command: Command): Promise<unknown> {
    return withDeadline(this.sender(key, command), this.timeoutMs, 'Redis');
  }
}

function randomText(): string {
  return randomBytes(9).toString('base64url');
}

function wholeText(milliseconds: number): string {
  return String(Math.max(1, Math.ceil(milliseconds)));
}

function millisecondsOf(microseconds: string): number {
  return Number(microseconds) / 1000;
}
