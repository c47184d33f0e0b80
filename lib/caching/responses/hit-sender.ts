import { HttpException, HttpStatus, Logger } from '@nestjs/common';
import { from, type Observable, of } from 'rxjs';
import type { ActionPlan } from '../../core/action-plan.js';
import { isPromiseLike } from '../../core/maybe-promise.js';
import {
  addVary,
  headerOf,
  rawResponseOf,
  removeHeaders,
  setHeader,
  setStatus,
} from '../../platform/http/response.js';
import { hasResponseSchema, replyMethodOf } from '../../platform/nest/reply-metadata.js';
import { sendCaptured } from '../../platform/patches/response-capture.patch.js';
import type { InterceptorRun } from '../outer-cache.interceptor.js';
import { addClientHeaders } from './client-headers.js';
import { type Exchange, fillHoles } from './exchange.js';
import { applyPreconditions } from './preconditions.js';
import { describesBody, listIn, type ResponseHead, type StoredResponse } from './stored-response.js';

/** What a header holds when an interceptor works it out from the handler's value, which a hit does not have. */
const MISSING_VALUE = /undefined|NaN/;
/** Interceptors wrap any error in these, so either may be no more than a failure to read the missing value. */
const CATCH_ALL_STATUSES: readonly number[] = [HttpStatus.INTERNAL_SERVER_ERROR, HttpStatus.BAD_GATEWAY];
const MAX_WARNINGS = 20;
const NO_BODY = Buffer.alloc(0);

const logger = new Logger('OutputCache');

/** Sends one action's stored responses. The app's interceptors run first, with `{}` for the handler's value. */
export class HitSender {
  /** Whether Nest sends the response, rather than a handler with `@Res()`. */
  readonly isAnsweredByNest: boolean;

  /** Headers that interceptors set on a miss but did not set on a hit. */
  private readonly unrepeatedHeaders = new Set<string>();
  private readonly warnings = new Set<string>();

  constructor(
    private readonly action: ActionPlan,
    private readonly answer: (response: object, send: () => void) => unknown,
  ) {
    this.isAnsweredByNest = replyMethodOf(action) !== undefined;
  }

  /** False for a response that needs a header which no interceptor can be relied on to set again. */
  canSend({ interceptorHeaders }: ResponseHead, run: InterceptorRun | undefined): boolean {
    return (
      !interceptorHeaders || (!!run && !interceptorHeaders.some((name) => this.unrepeatedHeaders.has(name)))
    );
  }

  /** Gives the value for the app's interceptors. `run` is undefined if there are none. */
  send(exchange: Exchange, stored: StoredResponse, run: InterceptorRun | undefined): Observable<object> {
    const { response } = exchange;
    const { head } = stored;
    setHeader(response, 'X-Cache', 'HIT');
    const isSet = watchHeaders(response, head);
    const answer = (): unknown => this.answer(response, () => sendStored(exchange, stored, isSet));
    // A handler with `@Res()` sends before the interceptors finish, and they may be waiting for that.
    const waitsForInterceptors = run && (this.isAnsweredByNest || head.interceptorHeaders);
    const sending = waitsForInterceptors ? undefined : answer();
    let needsHandler = false;
    if (run) {
      run.hit = {
        noteFailure: (error) => void (needsHandler = this.judgeFailure(error)),
        send: async () => {
          if (!waitsForInterceptors || rawResponseOf(response).headersSent) return true;
          if (needsHandler || !this.hasInterceptorHeaders(response, head, isSet)) return false;
          await answer();
          return true;
        },
      };
    }
    return isPromiseLike(sending) ? from(Promise.resolve(sending).then(() => ({}))) : of({});
  }

  /** Throws an error that is a refusal. Otherwise says whether only the handler's value can show if it is one. */
  private judgeFailure(error: unknown): boolean {
    const status = error instanceof HttpException ? error.getStatus() : undefined;
    if (status !== undefined && !CATCH_ALL_STATUSES.includes(status)) throw error;
    const isSchemaError = status === HttpStatus.INTERNAL_SERVER_ERROR && hasResponseSchema(this.action);
    const needsHandler = status !== undefined && !isSchemaError;
    const outcome = needsHandler
      ? 'the request went to the handler'
      : 'the stored response was sent all the same';
    this.warn(
      `an interceptor failed on a hit, where it gets {} for a value, and ${outcome}. ${String(error)}`,
    );
    return needsHandler;
  }

  private hasInterceptorHeaders(
    response: object,
    head: ResponseHead,
    isSet: (name: string) => boolean,
  ): boolean {
    const missing = (head.interceptorHeaders ?? []).filter((name) => {
      const value = String(headerOf(response, name));
      return !isSet(name) || (MISSING_VALUE.test(value) && !lacksOnlyNumbers(value, name, head));
    });
    for (const name of missing) {
      this.unrepeatedHeaders.add(name);
      this.warn(
        `an interceptor set the header ${name} on a miss but not on a hit, so responses that have it are no ` +
          'longer cached. If it is the same for every caller, set it in the handler.',
      );
    }
    return missing.length === 0;
  }

  /** Each message once, as the same thing happens on every hit. */
  private warn(message: string): void {
    if (this.warnings.has(message) || this.warnings.size >= MAX_WARNINGS) return;
    this.warnings.add(message);
    logger.warn(`${this.action.name}: ${message}`);
  }
}

/** Gives the test for whether one of the stored response's headers has been set since this call. */
function watchHeaders(
  response: object,
  { headers, interceptorHeaders = [] }: ResponseHead,
): (name: string) => boolean {
  const textOf = (name: string): string | undefined => headerOf(response, name)?.toString();
  const before = new Map<string, string | undefined>();
  for (const [name] of headers) before.set(name, textOf(name));
  for (const name of interceptorHeaders) before.set(name, textOf(name));
  return (name) => textOf(name) !== before.get(name);
}

/** Whether the stored header is this one with its gaps filled by numbers, as a count of the value's items is. */
function lacksOnlyNumbers(value: string, name: string, { headers }: ResponseHead): boolean {
  const stored = headers.find(([storedName]) => storedName === name)?.[1];
  const shapeOf = (text: string): string => text.replace(/undefined|NaN|\d+/g, '0');
  return typeof stored === 'string' && shapeOf(stored) === shapeOf(value);
}

function sendStored(
  exchange: Exchange,
  { head, body }: StoredResponse,
  isSet: (name: string) => boolean,
): void {
  const { request, response } = exchange;
  for (const [name, value] of head.headers) {
    // An interceptor has just set it for this request, as it would a timing or an id.
    const isFresh =
      isSet(name) && !describesBody(name) && !MISSING_VALUE.test(String(headerOf(response, name)));
    if (name === 'vary') addVary(response, listIn(value));
    else if (isFresh) continue;
    else if (value === null) removeHeaders(response, name);
    else setHeader(response, name, value);
  }
  setStatus(response, head.status);
  setHeader(response, 'Age', String(Math.max(0, Math.floor((Date.now() - head.storedAt) / 1000))));
  addClientHeaders(exchange, true);
  const filled = fillHoles(exchange, body, head.holes);
  sendCaptured(request, response, applyPreconditions(request, response) ? NO_BODY : filled, head.isText);
}
