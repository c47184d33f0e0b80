import { inspect } from 'node:util';
import { appendQuery } from '../../core/url-text.js';
import { ActionResult, checkedText } from './action-result.js';

type QueryValue = string | number | bigint | boolean | null | undefined;

/** Options of `redirect`. */
export interface RedirectOptions {
  /** 301, 302, 303, 307 or 308. Default 302. */
  status?: number;
  /** Added to the URL, encoded. This is the place for a user's text. Null and undefined are left out. */
  query?: Readonly<Record<string, QueryValue | readonly QueryValue[]>>;
}

const STATUSES = [301, 302, 303, 307, 308];

/** A redirect. */
export class RedirectResult extends ActionResult {
  readonly kind = 'redirect';

  /** @internal */
  constructor(
    readonly url: string,
    readonly status: number,
  ) {
    super();
  }
}

/** Redirects to the URL, which is trusted: it may name any site. The second argument may be just the status. */
export function redirect(url: string, options: number | RedirectOptions = {}): RedirectResult {
  const { status = 302, query }: RedirectOptions =
    typeof options === 'number' ? { status: options } : options;
  checkedText('redirect()', 'a URL', url);
  if (!STATUSES.includes(status)) {
    throw new RangeError(
      `redirect(): give one of the statuses ${STATUSES.join(', ')}, not ${inspect(status)}.`,
    );
  }
  return new RedirectResult(query ? withQuery(url, query) : url, status);
}

function withQuery(url: string, query: NonNullable<RedirectOptions['query']>): string {
  const added = new URLSearchParams();
  for (const [name, values] of Object.entries(query)) {
    for (const value of [values].flat()) if (value != null) added.append(name, String(value));
  }
  return added.size === 0 ? url : appendQuery(url, added.toString());
}
