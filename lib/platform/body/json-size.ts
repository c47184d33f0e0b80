import { checkObjectCount, checkValueCount } from '../../core/counts.js';
import { invalidField } from '../../core/invalid-input.js';
import type { Limits } from '../../core/limits.js';

const [QUOTE, BACKSLASH, COMMA, COLON, BRACKET, BRACE] = [0x22, 0x5c, 0x2c, 0x3a, 0x5b, 0x7b];
const LONGEST_ESCAPE = '\\u0000'.length;

/** What the texts that share one allowance have held so far. */
export interface JsonCounts {
  jsonValues: number;
  jsonObjects: number;
}

/** Holds JSON text to the limits before it is parsed: `[{},{},…]` takes twenty times its size in memory. */
export function checkJsonSize(text: string, limits: Limits, shared?: JsonCounts): void {
  // Too short to do harm.
  if (!shared && text.length < limits.values) return;
  const counts = shared ?? { jsonValues: 0, jsonObjects: 0 };
  checkValueCount(++counts.jsonValues, limits);
  let [isInString, stringStart, stringEnd] = [false, 0, 0];
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index);
    if (code === QUOTE) {
      if (isInString) stringEnd = index;
      else stringStart = index + 1;
      isInString = !isInString;
    } else if (isInString) index += code === BACKSLASH ? 1 : 0;
    else if (code === COLON) checkWrittenKey(stringEnd - stringStart, limits);
    else if (code === COMMA) checkValueCount(++counts.jsonValues, limits);
    else if (code === BRACKET || code === BRACE) checkObjectCount(++counts.jsonObjects, limits);
  }
}

/** V8 hashes a very long key by its length alone, so many of them would take quadratic time to parse. */
function checkWrittenKey(length: number, { keyLength }: Limits): void {
  if (length > keyLength * LONGEST_ESCAPE)
    throw invalidField('', `The request has a key longer than ${keyLength} characters`);
}
