import { checkObjectCount, checkValueCount } from '../../core/counts.js';
import type { Limits } from '../../core/limits.js';

const [QUOTE, BACKSLASH, COMMA, BRACKET, BRACE] = [0x22, 0x5c, 0x2c, 0x5b, 0x7b];

/** Holds JSON text to the limits before it is parsed: `[{},{},…]` takes twenty times its size in memory. */
export function checkJsonSize(text: string, limits: Limits): void {
  // Too short to pass either.
  if (text.length < limits.values) return;
  let [values, objects, isInString] = [1, 0, false];
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index);
    if (code === QUOTE) isInString = !isInString;
    else if (isInString) index += code === BACKSLASH ? 1 : 0;
    else if (code === COMMA) checkValueCount(++values, limits);
    else if (code === BRACKET || code === BRACE) checkObjectCount(++objects, limits);
  }
}
