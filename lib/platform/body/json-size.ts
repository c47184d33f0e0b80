import { checkObjectCount, checkValueCount } from '../../core/counts.js';
import type { Limits } from '../../core/limits.js';

const [QUOTE, BACKSLASH, COMMA, BRACKET, BRACE] = [0x22, 0x5c, 0x2c, 0x5b, 0x7b];

/** What the texts that share one allowance have held so far. */
export interface JsonCounts {
  jsonValues: number;
  jsonObjects: number;
}

/** Holds JSON text to the limits before it is parsed: `[{},{},…]` takes twenty times its size in memory. */
export function checkJsonSize(text: string, limits: Limits, shared?: JsonCounts): void {
  // Too short to pass either.
  if (!shared && text.length < limits.values) return;
  const counts = shared ?? { jsonValues: 0, jsonObjects: 0 };
  checkValueCount(++counts.jsonValues, limits);
  let isInString = false;
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index);
    if (code === QUOTE) isInString = !isInString;
    else if (isInString) index += code === BACKSLASH ? 1 : 0;
    else if (code === COMMA) checkValueCount(++counts.jsonValues, limits);
    else if (code === BRACKET || code === BRACE) checkObjectCount(++counts.jsonObjects, limits);
  }
}
