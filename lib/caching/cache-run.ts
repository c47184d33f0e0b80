import { ActionSlot } from '../core/action-context.js';
import { cacheRunStorage as storage } from '../core/cache-bypass.js';
import type { Holes } from './responses/holes.js';

/** The run of the response that a cached action is making. */
export const runSlot = new ActionSlot<CacheRun>('cache-run');

const activeRuns = new Set<CacheRun>();

/** The making of one response or fragment: what it has been tagged with, and whether it may be stored. */
export class CacheRun {
  /** The app's own names for them, not yet digests. */
  readonly tags = new Set<string>();
  isSkipped = false;

  /** `parent` is the run whose output will hold this one's. */
  constructor(
    readonly begunAt: number,
    readonly holes: Holes | undefined,
    private readonly parent?: CacheRun,
  ) {}

  /** The run that the calling code is part of. */
  static current(): CacheRun | undefined {
    const run = storage.getStore();
    // A timer or a connection that was made during a run keeps its context afterwards.
    return run instanceof CacheRun && run.isActive ? run : undefined;
  }

  /** Adds tags to everything that is being made in this process. */
  static tagAll(tags: readonly string[]): void {
    for (const run of activeRuns) run.tag(tags);
  }

  get isActive(): boolean {
    return activeRuns.has(this);
  }

  isPartOf(other: CacheRun): boolean {
    return this === other || (this.parent?.isPartOf(other) ?? false);
  }

  skip(): void {
    this.isSkipped = true;
    this.parent?.skip();
  }

  tag(tags: readonly string[]): void {
    for (const tag of tags) this.tags.add(tag);
    this.parent?.tag(tags);
  }

  /** Makes this the current run of `work` and all that it starts, until `end`. */
  enter<T>(work: () => T): T {
    activeRuns.add(this);
    return storage.run(this, work);
  }

  end(): void {
    // Before Node 24, a storage in use slows down every promise in the process.
    if (activeRuns.delete(this) && activeRuns.size === 0) storage.disable();
  }
}
