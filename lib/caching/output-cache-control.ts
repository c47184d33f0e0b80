import { MvcConfigurationError } from '../core/configuration.error.js';
import { CacheRun } from './cache-run.js';
import { checkedTags } from './keys/cache-tags.js';

/**
 * Steers the caching of the response or fragment that is being made. An action takes it with `@CacheControl()`,
 * and any provider can inject it. Where nothing is being cached, `skip` and `tag` do nothing.
 */
export class OutputCacheControl {
  // Out of reach of a global ValidationPipe, which copies the properties of a parameter that it transforms.
  readonly #own: CacheRun | undefined;

  /** @internal */
  constructor(own?: CacheRun) {
    this.#own = own;
  }

  /** Sends this response without storing it. */
  skip(): void {
    this.run()?.skip();
  }

  /** Adds tags that this response can be evicted by. */
  tag(...tags: string[]): void {
    this.run()?.tag(checkedTags(tags));
  }

  /** Text to put in the response where one of the action's `holes` is to be filled for each request. */
  hole(name: string): string {
    const marker = this.run()?.holes?.markerOf(name);
    if (marker) return marker;
    throw new MvcConfigurationError(
      `cache.hole(${JSON.stringify(name)})`,
      'the running action has no such hole. Add it to the holes of its @OutputCache.',
    );
  }

  private run(): CacheRun | undefined {
    const current = CacheRun.current();
    return !this.#own || current?.isPartOf(this.#own) ? current : this.#own;
  }
}
