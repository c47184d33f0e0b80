import { type FieldFilters, join, type MaybeFilter } from '../field-filters.js';

/** Text in which every special character is escaped, between optional anchors. */
const CHOICE = /(\^?)((?:[^\\^$.*+?()[\]{}|]|\\[^\p{L}\p{N}])*)(\$?)(\||$)/uy;
const ANCHORED_GROUP = /^\^\((?:\?:)?(.*)\)\$$/s;

/**
 * The filter that a regular expression stands for, if it is only a list of choices, as in `^Japan$|^Nor`.
 * The pattern is taken apart and never run. Undefined for any other.
 */
export function readChoices(pattern: string, filters: FieldFilters): MaybeFilter {
  const grouped = ANCHORED_GROUP.exec(pattern)?.[1];
  const list = grouped ?? pattern;
  const parts: MaybeFilter[] = [];
  CHOICE.lastIndex = 0;
  for (let hasMore = true; hasMore;) {
    const [, caret, escaped, dollar, bar] = CHOICE.exec(list) ?? [];
    const [isAtStart, isAtEnd] = [caret, dollar].map((anchor) => grouped !== undefined || Boolean(anchor));
    if (escaped === undefined || (!filters.isText && !(isAtStart && isAtEnd))) return undefined;
    const text = escaped.replace(/\\(.)/gs, '$1');
    if (text === '') parts.push(isAtStart && isAtEnd ? filters.isBlank() : filters.every());
    else if (!filters.isText) parts.push(filters.hit(text) ?? filters.none());
    else if (isAtStart) parts.push(filters.is(isAtEnd ? 'eq' : 'startswith', text));
    else parts.push(filters.is(isAtEnd ? 'endswith' : 'contains', text));
    hasMore = bar === '|';
  }
  return join('or', parts);
}
