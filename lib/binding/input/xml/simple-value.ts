import { numberText } from '../../../xml/xml-numbers.js';
import type { TypePlan } from '../../plan/type-plan.js';

// From 1e21 on.
const HUGE_INTEGER = /^\s*-?\d{22,309}\s*$/;
const WHITESPACE = /[ \t\r\n]+/g;

/** A text as its type reads it, for the few values that XML Schema spells in a way of its own. */
export function simpleValueOf(text: string, plan: TypePlan | undefined): string | Buffer {
  if (plan?.kind !== 'scalar') return text;
  // `xs:base64Binary` may hold whitespace anywhere, and may be empty.
  if (plan.type.name === 'bytes') return text.replace(WHITESPACE, '') || Buffer.alloc(0);
  if (plan.type.name !== 'number' || text.length < 22 || !HUGE_INTEGER.test(text)) return text;
  // Such a long integer is normally refused as inexact. Accept it if it is exactly what we write for that number.
  const number = Number(text);
  return numberText(number) === text.trim() ? String(number) : text;
}
