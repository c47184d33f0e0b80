import type { Input } from './input.js';
import { membersOfKey } from './key-segments.js';

/** A source that holds nothing but `input`, under `key`. It lists no keys of its own. */
export function placedAt(key: string, input: Input): Input {
  return membersOfKey(key).reduceRight<Input>(
    (inner, { folded }) => ({
      format: 'text',
      value: undefined,
      isCultured: false,
      hasMembers: true,
      member: (member) => (member.folded === folded ? inner : undefined),
      items: () => undefined,
      entries: () => [],
      raw: () => undefined,
    }),
    input,
  );
}
