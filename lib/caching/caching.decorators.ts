import { createParamDecorator, type ExecutionContext } from '@nestjs/common';
import { ActionMarks } from '../core/action-marks.js';
import type { ActionPlan } from '../core/action-plan.js';
import { runSlot } from './cache-run.js';
import type { EvictOutputCacheOptions, OutputCacheOptions } from './caching.options.js';
import { OutputCacheControl } from './output-cache-control.js';

/** The mark of `@NoOutputCache`. */
export const NEVER = 'never';

type Caching = OutputCacheOptions | typeof NEVER;

const cachingMarks = new ActionMarks<Caching>('output-cache');
/** Where `@EvictOutputCache` leaves its options. */
export const evictionMarks = new ActionMarks<EvictOutputCacheOptions>('evict-output-cache');

/**
 * Caches the responses of an action, or of a controller's GET actions. A method's options replace its class's.
 * By default an entry lasts 60 seconds, is kept on the server only, and is one user's and one query's.
 *
 * @example
 * ```ts
 * @Controller('products')
 * class ProductsController {
 *   @Get()
 *   @OutputCache({ duration: 300, shared: true, tags: ['products'] })
 *   list() {
 *     return ['Rope', 'Lamp'];
 *   }
 * }
 * ```
 */
export function OutputCache(options: OutputCacheOptions = {}): ClassDecorator & MethodDecorator {
  return cachingMarks.decorator(options);
}

/**
 * Leaves an action out of its controller's `@OutputCache`, or a controller out of its parent's.
 *
 * @example
 * ```ts
 * @Controller('products')
 * @OutputCache({ duration: 300 })
 * class ProductsController {
 *   @Get('time')
 *   @NoOutputCache()
 *   time() {
 *     return new Date();
 *   }
 * }
 * ```
 */
export function NoOutputCache(): ClassDecorator & MethodDecorator {
  return cachingMarks.decorator(NEVER);
}

/**
 * Evicts by tag when the action has succeeded, before its response is sent. On a class it leaves out GET, HEAD and
 * OPTIONS. `tags` has no default.
 *
 * @example
 * ```ts
 * @Controller('products')
 * class ProductsController {
 *   private readonly names = new Map([[1, 'Rope']]);
 *
 *   @Delete(':id')
 *   @EvictOutputCache({ tags: ['products', ({ args }) => `product:${args.get('id')}`] })
 *   remove(@FromRoute('id') id: number) {
 *     this.names.delete(id);
 *   }
 * }
 * ```
 */
export function EvictOutputCache(options: EvictOutputCacheOptions): ClassDecorator & MethodDecorator {
  return evictionMarks.decorator(options);
}

const controlParameter = createParamDecorator(
  (_data: unknown, context: ExecutionContext) =>
    new OutputCacheControl(context.getType() === 'http' ? runSlot.get(context) : undefined),
);

/**
 * Gives the action the `OutputCacheControl` of its response. In an uncached action, `skip` and `tag` do nothing.
 *
 * @example
 * ```ts
 * @Controller('offers')
 * class OffersController {
 *   private readonly offers: string[] = [];
 *
 *   @Get()
 *   @OutputCache()
 *   list(@CacheControl() cache: OutputCacheControl) {
 *     if (this.offers.length === 0) cache.skip();
 *     return this.offers;
 *   }
 * }
 * ```
 */
export function CacheControl(): ParameterDecorator {
  return controlParameter();
}

/** What the action's method and its nearest decorated class say about caching. */
export function cachingOf(action: ActionPlan): { onClass?: Caching; onMethod?: Caching } {
  const onMethod = cachingMarks.onMethod(action);
  const [nearestClass] = cachingMarks.onClasses(action);
  return { onClass: decisive(nearestClass ?? []), onMethod: decisive(onMethod) };
}

/** `@NoOutputCache` wins over an `@OutputCache` beside it, in either order. */
function decisive(marks: readonly Caching[]): Caching | undefined {
  return marks.includes(NEVER) ? NEVER : marks[0];
}
