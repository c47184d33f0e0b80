import type { Input } from '../binding/input/input.js';
import { JsonInput } from '../binding/input/json.input.js';
import type { BindingValues } from '../binding/contracts/model-binder.js';
import { PostedValues } from '../binding/input/posted-values.js';
import { TextInput } from '../binding/input/text.input.js';
import { formFields, toFields } from '../binding/input/field-sources.js';
import type { Limits } from '../core/limits.js';
import { andThen, type MaybePromise } from '../core/maybe-promise.js';
import type { MvcRequest, RequestCallback } from '../core/mvc-request.js';
import type { AjaxOptions } from '../core/negotiation.js';
import type { BodyContent } from '../platform/body/request-body.js';
import { parseQuery } from '../platform/body/url-encoded.parser.js';
import { replayBody } from '../platform/patches/request-body.patch.js';
import type { HttpPlatform } from '../platform/nest/http.platform.js';
import { keepVary } from '../platform/patches/response-methods.patch.js';
import { watchingHeaders } from '../platform/http/vary.js';
import { negotiateAjax } from '../results/ajax/negotiate-ajax.js';
import type { ActionSelector } from './action-selector.js';

export interface SelectionServices {
  readonly options: AjaxOptions;
  readonly limits: Limits;
  readonly platform: HttpPlatform;
}

/** The choice of a handler for one request. What several selectors ask is worked out once. */
export class Selection {
  private posted?: MaybePromise<BindingValues>;
  private ajax?: boolean;

  constructor(
    readonly request: MvcRequest,
    private readonly response: object,
    private readonly services: SelectionServices,
  ) {}

  meetsAll(selectors: readonly ActionSelector[], start = 0): MaybePromise<boolean> {
    const selector = selectors[start];
    return (
      !selector || andThen(selector.matches(this), (isMet) => isMet && this.meetsAll(selectors, start + 1))
    );
  }

  isAjax(): boolean {
    return (this.ajax ??= negotiateAjax(this.request, this.response, this.services.options));
  }

  /** The body's fields and then the query's, found by the keys that binding would find them by. */
  fields(): MaybePromise<BindingValues> {
    return (this.posted ??= andThen(this.content(), (content) => {
      const { limits } = this.services;
      const layers: Input[] = [new TextInput(toFields(parseQuery(this.request.url, limits), 'query'))];
      if (content?.kind === 'form') layers.unshift(new TextInput(formFields(content.entries)));
      if (content?.kind === 'json') layers.unshift(new JsonInput(content.value));
      return new PostedValues(layers, limits);
    }));
  }

  test(predicate: RequestCallback<MaybePromise<boolean>>): MaybePromise<boolean> {
    const read: string[] = [];
    return andThen(predicate(watchingHeaders(this.request, read)), (verdict) => {
      keepVary(this.response, read);
      return verdict === true;
    });
  }

  /** A body in any other format stays unread, for the handler that is chosen. */
  private content(): MaybePromise<BodyContent> | undefined {
    const body = this.services.platform.bodyOf(this.request);
    if (body.kind === 'form' || body.kind === 'json') return body.content();
    if (body.kind !== 'multipart') return undefined;
    return andThen(body.bytes(), (bytes) => {
      replayBody(this.request, bytes);
      return body.content();
    });
  }
}
