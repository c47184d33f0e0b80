import { quote } from '../core/invalid-input.js';
import { parseErrorAt, type XmlParseError } from './xml.errors.js';

// Matches a stray `&`. Comments, CDATA and processing instructions are matched too, to skip the ampersands in them.
const TOKEN =
  /<!--[^]*?(?:-->|$)|<!\[CDATA\[[^]*?(?:\]\]>|$)|<\?[^]*?(?:\?>|$)|&(?!(?:amp|lt|gt|quot|apos|#\d+|#x[\da-fA-F]+);)/g;
const ENTITY = /^&[\p{L}_][\p{L}\d_.-]*;/u;
const MAX_ENTITY_LENGTH = 100;

/**
 * The error for the first stray `&` or unknown entity in a range. The parser notices one only at the next
 * semicolon or at the end, where its own message would mislead.
 */
export function findBadReference(text: string, start: number, end: number): XmlParseError | undefined {
  for (const match of text.slice(start).matchAll(TOKEN)) {
    const index = start + match.index;
    if (index >= end) break;
    if (match[0] !== '&') continue;
    const entity = ENTITY.exec(text.slice(index, index + MAX_ENTITY_LENGTH))?.[0];
    const reason = entity
      ? `undefined entity ${quote(entity)}: only &amp; &lt; &gt; &quot; &apos; and character references are read`
      : 'an "&" that starts no entity or character reference must be written as "&amp;"';
    return parseErrorAt(text, index, reason);
  }
  return undefined;
}
