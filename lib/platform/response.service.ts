import { Injectable } from '@nestjs/common';
import type { ActionPlan } from '../core/action-plan.js';
import { andThen } from '../core/maybe-promise.js';
import { RequestSlot } from '../core/request-slot.js';
import { defaultStatusOf, sendsItsOwnResponse } from './action-metadata.js';
import { HttpPlatform } from './http.platform.js';
import { rawResponseOf } from './platform-driver.js';

type HeaderValue = string | number | readonly string[];

/** What Express's response and Fastify's reply have in common. */
interface PlatformResponse {
  statusCode: number;
  status(code: number): unknown;
  getHeader(name: string): HeaderValue | undefined;
  header(name: string, value: HeaderValue): unknown;
  removeHeader(name: string): unknown;
  send(body?: Buffer | string): unknown;
}

/** Sends the response in place of what the app's interceptors hand back to Nest. */
type Answer = () => unknown;

const pendingAnswer = new RequestSlot<{ status: number; answer: Answer } | undefined>('pending-answer');

export function headerOf(response: object, name: string): HeaderValue | undefined {
  return (response as PlatformResponse).getHeader(name);
}

/** Replaces a header, exactly as given: Express would add a charset, and Fastify would append a cookie. */
export function setHeader(response: object, name: string, value: HeaderValue): void {
  const raw = rawResponseOf(response);
  if (raw === response) return void raw.setHeader(name, value);
  (response as PlatformResponse).removeHeader(name);
  (response as PlatformResponse).header(name, value);
}

export function addVary(response: object, names: readonly string[]): void {
  const listed = String(headerOf(response, 'vary') ?? '').match(/[^,\s]+/g) ?? ([] as string[]);
  const added = names.filter(
    (name) => !listed.some((one) => one === '*' || one.toLowerCase() === name.toLowerCase()),
  );
  if (added.length > 0) setHeader(response, 'Vary', [...listed, ...new Set(added)].join(', '));
}

/** Sends through the platform, so that compression and other hooks of the app still apply. */
export function sendResponse(response: object, status: number, body?: Buffer | string): void {
  (response as PlatformResponse).status(status);
  (response as PlatformResponse).send(body);
}

/** Lets one of our interceptors decide the response, which the app's own interceptors would otherwise reshape. */
@Injectable()
export class ResponseService {
  private isIntercepting = false;

  constructor(private readonly platform: HttpPlatform) {}

  /**
   * Call while planning. The function that it gives holds an answer back until the app's interceptors have
   * finished, so they can still set headers or throw, and then runs it instead of Nest's reply, render or
   * redirect. Where the handler owns the response, Nest would do none of those, so the answer runs at once.
   */
  answererFor(action: ActionPlan): (response: object, answer: Answer) => unknown {
    if (sendsItsOwnResponse(action)) return (response, answer) => settle(response, answer);
    this.interceptReplies();
    const status = defaultStatusOf(action);
    return (response, answer) => void pendingAnswer.set(response, { status, answer });
  }

  private interceptReplies(): void {
    if (this.isIntercepting) return;
    this.isIntercepting = true;
    const adapter = this.platform.adapter as unknown as Record<
      string,
      (response: object, ...args: unknown[]) => unknown
    >;
    for (const method of ['reply', 'render', 'redirect']) {
      const original = adapter[method]?.bind(adapter);
      adapter[method] = (response, ...args) => {
        const pending = pendingAnswer.get(response);
        if (!pending) return original?.(response, ...args);
        pendingAnswer.set(response, undefined);
        // An exception filter replies through the same method, with a status of its own.
        const isError = method === 'reply' && args[1] !== undefined && args[1] !== pending.status;
        return isError ? original?.(response, ...args) : settle(response, pending.answer);
      };
    }
  }
}

/** Fastify's reply is a thenable that settles once it is sent. Returning sooner would make Fastify send again. */
function settle(response: object, answer: Answer): unknown {
  return andThen(answer(), () => (rawResponseOf(response) === response ? undefined : response));
}
