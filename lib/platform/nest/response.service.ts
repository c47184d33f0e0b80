import { Injectable } from '@nestjs/common';
import type { ActionPlan } from '../../core/action-plan.js';
import { andThen } from '../../core/maybe-promise.js';
import { RequestSlot } from '../../core/request-slot.js';
import { defaultStatusOf } from './action-metadata.js';
import { HttpPlatform } from './http.platform.js';
import { rawResponseOf } from '../http/response.js';
import { interceptReplies, type ReplyMethod } from '../patches/adapter-methods.patch.js';
import { replyMethodOf } from './reply-metadata.js';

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

/** Lets a feature decide the response, at the point where Nest would reply, render or redirect. */
@Injectable()
export class ResponseService {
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
    const status = defaultStatusOf(action);
    return (response, answer) => void pendingAnswer.set(response, { method, status, answer });
  }

  /** Call while planning. It costs other values one check, where an interceptor would cost them a pipeline. */
  sendValuesWith<T>(sender: ValueSender<T>): void {
    this.sender = sender;
  }

  /** Call once for an app, before Nest builds its routes. */
  interceptReplies(): void {
    interceptReplies(this.platform.adapter, (method, response, value, status) => {
      const answer = this.answerFor(method, response, value, status);
      return answer && (() => settle(response, answer(value)));
    });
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
