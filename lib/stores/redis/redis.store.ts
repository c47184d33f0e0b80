import { randomBytes } from 'node:crypto';
import { MvcConfigurationError } from '../../core/configuration.error.js';
import { withDeadline } from '../deadline.js';
import { packFrame, unpackFrame } from '../frame.js';
import type { MvcStore, MvcStoreEntryOptions } from '../mvc-store.js';
import { positiveOption } from '../positive-option.js';
import {
  type Command,
  type CommandSender,
  isWaitingToConnect,
  type MvcRedisClient,
  senderFor,
} from './redis-client.js';
import { RedisClock } from './redis-clock.js';
import { EVICT_TAGS, EXPIRE_OWN_LOCK, READ_TAGS } from './redis-scripts.js';
import { TagHistory } from './tag-history.js';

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

interface TagState {
  readonly version: string;
  /** The latest time at which it is known, or must be assumed, to have been evicted. By Redis's clock. */
  readonly evictedAt: number;
}

interface ScriptReply {
  readonly now: number;
  /** Evictions up to this time may have been lost with an earlier log. */
  readonly forgottenUntil: number;
  readonly rest: string[];
}

/** Shares entries, evictions, locks and nonces between instances. The app connects and closes the client. */
export class MvcRedisStore implements MvcStore {
  private readonly sender: CommandSender;
  private readonly prefix: string;
  private readonly timeoutMs: number;
  private readonly clock = new RedisClock();
  private readonly history = new TagHistory();
  /** The start of the first eviction log that this store met. A log with another start has replaced a lost one. */
  private firstLogStart?: number;

  constructor(
    private readonly client: MvcRedisClient,
    { prefix = 'mvc:', timeoutMs = 1_000 }: MvcRedisStoreOptions = {},
  ) {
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
    if (tags.length > 0) await this.runOnTags(EVICT_TAGS, tags, EVICTION_MEMORY_MS);
  }

  async watch(tags: readonly string[]): Promise<void> {
    // At start-up a command would connect a lazy client, and the app's own `connect()` would then throw.
    if (tags.length > 0 || !isWaitingToConnect(this.client)) await this.readTags(tags, EVICTION_MEMORY_MS);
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

  /**
   * The tags' versions, unless one has been evicted since `time`. A slow reply gives a poor reading of Redis's
   * clock, by which an eviction from just before `time` looks later, so it tries more than once.
   */
  private async versionsUnchangedSince(
    time: number,
    tags: readonly string[],
    ttlMs: number,
  ): Promise<string[] | undefined> {
    if (tags.length === 0) return [];
    for (let reading = 0; reading < CLOCK_READINGS; reading++) {
      const states = await this.readTags(tags, ttlMs);
      const since = this.clock.earliestAt(time);
      if (states.every(({ evictedAt }) => evictedAt < since)) return states.map(({ version }) => version);
    }
    return undefined;
  }

  /** Creates the tags that are missing, and keeps them all for at least `ttlMs`. */
  private async readTags(tags: readonly string[], ttlMs: number): Promise<TagState[]> {
    const { now, forgottenUntil, rest } = await this.runOnTags(READ_TAGS, tags, ttlMs);
    return tags.map((tag, index) => {
      const [version = '', logged = ''] = rest.slice(2 * index, 2 * index + 2);
      const evictedAt = Math.max(
        millisecondsOf(version.slice(version.indexOf(':') + 1)),
        millisecondsOf(logged),
        this.history.observe(tag, version, now),
        forgottenUntil,
      );
      return { version, evictedAt };
    });
  }

  private async runOnTags(script: string, tags: readonly string[], ttlMs: number): Promise<ScriptReply> {
    const keys = [`${this.prefix}{tag}-evictions`, ...this.tagKeys(tags)];
    const sentAt = performance.now();
    const reply = (await this.run(script, keys, randomText(), wholeText(ttlMs))) as Buffer[];
    const [time = '', start = '', ...rest] = reply.map(String);
    const [now, logStart] = [millisecondsOf(time), millisecondsOf(start)];
    this.clock.observe(now, sentAt);
    this.firstLogStart ??= logStart;
    return { now, forgottenUntil: logStart === this.firstLogStart ? 0 : logStart, rest };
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
