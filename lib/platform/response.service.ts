import { Injectable } from '@nestjs/common';
import type { ActionPlan } from '../core/action-plan.js';
import { andThen } from '../core/maybe-promise.js';
import type { MvcRequest } from '../core/mvc-request.js';
import { RequestSlot } from '../core/request-slot.js';
import { defaultStatusOf } from './action-metadata.js';
import { HttpPlatform } from './http.platform.js';
import { rawResponseOf } from './platform-driver.js';
import { replyMethodOf, type ReplyMethod } from './reply-metadata.js';

type HeaderValue = string | number | readonly string[];

/** What Express's response and Fastify's reply have in common. */
interface PlatformResponse {
  statusCode: number;
  status(code: number): unknown;
  getHeader(name: string): HeaderValue | undefined;
  header(name: string, value: HeaderValue): unknown;
  removeHeader(name: string): unknown;
  send(body?: ResponseBody): unknown;
}

/** Bytes, text, or an object for the platform to write as JSON. */
export type ResponseBody = Buffer | string | object;

/** Sends the response in place of Nest. It gets what the app's interceptors handed back, where Nest shows it. */
type Answer = (returned?: unknown) => unknown;

interface PendingAnswer {
  readonly method: ReplyMethod;
  readonly status: number;
  readonly answer: Answer;
}

/** Sends the values that it knows, from any action. */
export interface ValueSender<T> {
  recognises(value: unknown): value is T;
  send(value: T, response: object): unknown;
}

const pendingAnswer = new RequestSlot<PendingAnswer | undefined>('pending-answer');

export function requestOf(response: object): MvcRequest {
  const { request, req } = response as { request?: MvcRequest; req: MvcRequest };
  return request ?? req;
}

export function statusOf(response: object): number {
  return (response as PlatformResponse).statusCode;
}

export function headerOf(response: object, name: string): HeaderValue | undefined {
  return (response as PlatformResponse).getHeader(name);
}

/** Replaces a header, exactly as given: Express would add a charset, and Fastify would append a cookie. */
export function setHeader(response: object, name: string, value: HeaderValue): void {
  const raw = rawResponseOf(response);
  if (raw === response) return void raw.setHeader(name, value);
  if (name.toLowerCase() === 'set-cookie') (response as PlatformResponse).removeHeader(name);
  (response as PlatformResponse).header(name, value);
}

export function addVary(response: object, names: readonly string[]): void {
  if (names.length > 0) setHeader(response, 'Vary', mergeVary(headerOf(response, 'vary'), names));
}

/** A `Vary` header that lists these names too, each once. */
export function mergeVary(header: HeaderValue | undefined, names: readonly string[]): string {
  const listed: string[] = String(header ?? '').match(/[^,\s]+/g) ?? [];
  for (const name of names) {
    const folded = name.toLowerCase();
    if (!listed.some((one) => one === '*' || one.toLowerCase() === folded)) listed.push(name);
  }
  return listed.join(', ');
}

/** Sends through the platform, so that compression and other hooks of the app still apply. */
export function sendResponse(response: object, status: number, body?: ResponseBody): void {
  (response as PlatformResponse).status(status);
  (response as PlatformResponse).send(body);
}

/** Lets a feature decide the response, at the point where Nest would reply, render or redirect. */
@Injectable()
export class ResponseService {
  private isIntercepting = false;
  private sender?: ValueSender<unknown>;

  constructor(private readonly platform: HttpPlatform) {}

  /**
   * Call while planning. The function that it gives holds an answer back until the app's interceptors have
   * finished, so they can still set headers or throw, and then runs it instead of Nest's reply, render or
   * redirect. Where the handler owns the response, Nest would do none of those, so the answer runs at once.
   */
  answererFor(action: ActionPlan): (response: object, answer: Answer) => unknown {
    const method = replyMethodOf(action);
    if (!method) return (response, answer) => settle(response, answer());
    this.interceptReplies();
    const status = defaultStatusOf(action);
    return (response, answer) => void pendingAnswer.set(response, { method, status, answer });
  }

  /** Call while planning. It costs other values one check, where an interceptor would cost them a pipeline. */
  sendValuesWith<T>(sender: ValueSender<T>): void {
    this.sender = sender;
    this.interceptReplies();
  }

  private interceptReplies(): void {
    if (this.isIntercepting) return;
    this.isIntercepting = true;
    const { adapter } = this.platform;
    const reply = adapter.reply.bind(adapter);
    const render = adapter.render.bind(adapter);
    const redirect = adapter.redirect.bind(adapter);
    adapter.reply = (response: object, body: unknown, status?: number): unknown => {
      const answer = this.answerFor('reply', response, body, status);
      return answer ? settle(response, answer(body)) : reply(response, body, status);
    };
    adapter.render = (response: object, view: string, model: unknown): unknown => {
      const answer = this.answerFor('render', response, model);
      return answer ? settle(response, answer(model)) : render(response, view, model);
    };
    adapter.redirect = (response: object, status: number, url: string): unknown => {
      const answer = this.answerFor('redirect', response);
      return answer ? settle(response, answer()) : redirect(response, status, url);
    };
  }

  private answerFor(
    method: ReplyMethod,
    response: object,
    value?: unknown,
    status?: number,
  ): Answer | undefined {
    const pending = pendingAnswer.get(response);
    if (pending) {
      pendingAnswer.set(response, undefined);
      // An exception filter answers through the adapter too, by another method or with a status of its own.
      if (method === pending.method && (status ?? pending.status) === pending.status) return pending.answer;
    }
    const { sender } = this;
    return sender?.recognises(value) ? () => sender.send(value, response) : undefined;
  }
}

/** Fastify's reply is a thenable that settles once it is sent. Returning sooner would make Fastify send again. */
function settle(response: object, sending: unknown): unknown {
  return andThen(sending, () => (rawResponseOf(response) === response ? undefined : response));
}
