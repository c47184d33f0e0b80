// Relies on Nest recording each parameter's `pipes` and `factory` in the controller's metadata, on its running a
// parameter's own pipes last, and on its looking up a pipe's `transform` for each call.
import { AsyncLocalStorage } from 'node:async_hooks';
import type { ArgumentMetadata, ExecutionContext, PipeTransform } from '@nestjs/common';
import { relyOn } from './self-check.js';

/** One parameter, as Nest records it. */
export interface RecordedParameter {
  readonly index: number;
  readonly data?: unknown;
  readonly schema?: unknown;
  pipes?: unknown[];
  factory?: (data: unknown, context: ExecutionContext) => unknown;
}

/** A parameter's finished value. It travels through Nest's pipes unopened, so that none of them runs again. */
export class SettledValue {
  constructor(readonly value: Promise<unknown>) {}
}

/** A settled value on offer to Nest. `matches` is for a parameter that a pipe knows only by its description. */
export interface Offer {
  readonly settled: SettledValue;
  matches(metadata: ArgumentMetadata): boolean;
}

interface Offers {
  /** By position. Each is removed as Nest takes it. */
  readonly open: Map<number, Offer>;
  end(): void;
}

// `Symbol.for`, so that neither a second app nor a second build hooks the same thing twice.
const ORIGINAL = Symbol.for('nestjs-mvc-kit:original-parameter');
const IS_HOOKED = Symbol.for('nestjs-mvc-kit:hooked-pipe');

type Hooked = RecordedParameter & { [ORIGINAL]?: RecordedParameter };

// A pipe is told nothing of the request, so only the async context can carry its values there.
const storage = new AsyncLocalStorage<Offers>();
const running = new Set<Offers>();

/** Has Nest take the parameter's settled value where there is one. Other requests go as before. */
export function hookParameter(recorded: Hooked): RecordedParameter {
  if (recorded[ORIGINAL]) return recorded[ORIGINAL];
  const { index, pipes, factory } = recorded;
  relyOn(Array.isArray(pipes), "Nest recording a list of each parameter's pipes");
  const original = { ...recorded };
  const unpack: PipeTransform = { transform: (value: unknown) => take(index, value) };
  recorded.pipes = [...pipes, unpack];
  if (factory)
    recorded.factory = (data, context) =>
      storage.getStore()?.open.get(index)?.settled ?? factory(data, context);
  return (recorded[ORIGINAL] = original);
}

/** Has one of the app's pipes pass over settled values. It is done only once the pipe has helped to make one. */
export function hookPipe(pipe: PipeTransform & { [IS_HOOKED]?: true }): boolean {
  if (Object.hasOwn(pipe, IS_HOOKED)) return true;
  const { transform } = pipe;
  function skippingSettled(this: PipeTransform, value: unknown, metadata: ArgumentMetadata): unknown {
    if (value instanceof SettledValue) return value;
    for (const offer of storage.getStore()?.open.values() ?? [])
      if (offer.matches(metadata)) return offer.settled;
    return transform.call(this, value, metadata);
  }
  return (
    Reflect.defineProperty(pipe, 'transform', {
      value: skippingSettled,
      writable: true,
      configurable: true,
    }) && Reflect.defineProperty(pipe, IS_HOOKED, { value: true })
  );
}

/** Offers the values to the pipes that `work` sets going, until all are taken or the returned function is called. */
export function offerSettledValues(open: Map<number, Offer>, work: () => void): () => void {
  const offers: Offers = {
    open,
    end(): void {
      open.clear();
      // Before Node 24, a storage in use slows down every promise in the process.
      if (running.delete(offers) && running.size === 0) storage.disable();
    },
  };
  running.add(offers);
  storage.run(offers, work);
  return offers.end;
}

function take(index: number, piped: unknown): unknown {
  const offers = storage.getStore();
  const offer = offers?.open.get(index);
  if (!offers || !offer) {
    // The offers have ended, as after a timeout. The pipes were passed over, so the handler must not run.
    if (piped instanceof SettledValue) throw new Error('The request ended before its parameters were filled');
    return piped;
  }
  offers.open.delete(index);
  if (offers.open.size === 0) offers.end();
  return offer.settled.value;
}
