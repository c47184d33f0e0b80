import { isDeepStrictEqual } from 'node:util';
import type { ExecutionContext } from '@nestjs/common';
import { MvcConfigurationError } from '../../core/configuration.error.js';
import type { MvcRequest } from '../../core/mvc-request.js';
import { watchForChanges } from '../../core/change-watch.js';
import { type Offer, SettledValue } from '../patches/parameter-pipes.patch.js';
import type { ParameterPipeline } from './parameter-pipeline.js';

/** What is known at start-up about the parameters of one action. */
export interface ResolvableAction {
  readonly name: string;
  /** By position. */
  readonly pipelines: ReadonlyMap<number, ParameterPipeline>;
  /** Those of our own arguments. Each is bound once, so no interceptor can give it another source. */
  readonly boundPositions: ReadonlySet<number>;
  readonly hasUploadInterceptor: boolean;
}

const pipeErrors = new WeakSet<object>();

/** Whether a pipe threw this while `args.resolve` ran it. */
export function isPipeError(error: object): boolean {
  return pipeErrors.has(error);
}

/** The parameters of one request that have been worked out ahead of Nest. */
export class ResolvedParameters {
  private readonly settled = new Map<number, SettledValue>();
  /** For each value that has been seen, a test of whether its source still gives the same. */
  private readonly tests = new Map<number, () => Promise<boolean>>();

  constructor(
    private readonly action: ResolvableAction,
    private readonly context: ExecutionContext,
  ) {}

  resolve(index: number): Promise<unknown> {
    const known = this.settled.get(index);
    if (known) return known.value;
    const pipeline = this.action.pipelines.get(index) as ParameterPipeline;
    if (this.awaitsUpload(pipeline))
      return Promise.reject(this.refusal(index, 'is made by a file interceptor, after guards have run'));

    const value = this.compute(index, pipeline);
    // Whoever asked sees the failure, and so does Nest when it takes the value.
    value.catch((error: unknown) => error instanceof Object && pipeErrors.add(error));
    this.settled.set(index, new SettledValue(value));
    // A global pipe cannot tell parameters of one description apart, so it passes over all of them or none.
    for (const [other, twin] of pipeline.isCustom ? [] : this.action.pipelines)
      if (twin.isPiped && pipeline.isPiped && twin.isDescribedBy(pipeline.metadata))
        this.resolve(other).catch(() => undefined);
    return value;
  }

  /** The values for Nest to take in place of running decorators and pipes again. */
  offers(): Map<number, Offer> {
    const offers = new Map<number, Offer>();
    for (const [index, settled] of this.settled) {
      const pipeline = this.action.pipelines.get(index) as ParameterPipeline;
      if (pipeline.isPiped)
        offers.set(index, {
          settled,
          matches: (metadata) => !pipeline.isCustom && pipeline.isDescribedBy(metadata),
        });
    }
    return offers;
  }

  /** Throws if the handler would get a value other than the one that was resolved. */
  async requireUnchanged(): Promise<void> {
    await Promise.all(Array.from(this.settled.values(), ({ value }) => value));
    for (const [index, isUnchanged] of this.tests) {
      if (!(await isUnchanged()))
        throw this.refusal(
          index,
          'was changed by an interceptor or a later guard after it had been resolved',
        );
    }
  }

  private async compute(index: number, pipeline: ParameterPipeline): Promise<unknown> {
    const { context } = this;
    const extracted: unknown = await pipeline.extract(context);
    const value = await pipeline.transform(extracted, context);
    if (this.action.boundPositions.has(index)) return value;
    // Taken after the pipes, which may change their input. Express parses the query anew for each read.
    const source = pipeline.isCustom ? extracted : pipeline.extract(context);
    const isIntact = watchForChanges(source);
    // The app's decorator may be costly, or give something new each time. It runs again only if it has cause to differ.
    const request = context.getArgByIndex<MvcRequest>(0);
    const isRequestIntact = pipeline.isCustom ? watchForChanges(request, request.headers) : () => false;
    this.tests.set(
      index,
      async () =>
        isIntact() && (isRequestIntact() || isDeepStrictEqual(await pipeline.extract(context), source)),
    );
    return value;
  }

  private awaitsUpload(pipeline: ParameterPipeline): boolean {
    if (!this.action.hasUploadInterceptor || !pipeline.comesFromUpload) return false;
    const { headers, body } = this.context.getArgByIndex<MvcRequest>(0);
    return /^\s*multipart\//i.test(headers['content-type'] ?? '') && (body === undefined || body === null);
  }

  private refusal(index: number, problem: string): Error {
    return new MvcConfigurationError(
      this.action.name,
      `parameter ${index + 1} ${problem}, so a policy cannot see what the handler would get. Make the value in a pipe, ` +
        'a middleware or an earlier guard; for an upload, remove the interceptor and bind it with @FromForm() and FormFile.',
    );
  }
}
