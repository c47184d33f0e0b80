import type { TypePlan } from '../../plan/type-plan.js';
import type { Input, Item } from '../input.js';
import { simpleValueOf } from './simple-value.js';

const WORD = /[^ \t\r\n]+/g;

/** An attribute, or the text beside attributes. Read as a list, it is split at whitespace, as `xs:list` is. */
export class ValueInput implements Input {
  readonly format = 'xml';
  readonly isCultured = false;
  readonly hasMembers = false;
  readonly value: string | Buffer;

  constructor(
    private readonly text: string,
    private readonly plan?: TypePlan,
  ) {
    this.value = simpleValueOf(text, plan);
  }

  member(): undefined {
    return undefined;
  }

  items(repeated: boolean): Item[] | undefined {
    const { plan, text } = this;
    if (!repeated || plan?.kind !== 'list') return undefined;
    // A word is not split again.
    const item = plan.item.kind === 'scalar' ? plan.item : undefined;
    return (text.match(WORD) ?? []).map((word) => ({ label: undefined, input: new ValueInput(word, item) }));
  }

  entries(): Item[] {
    return [];
  }

  raw(): string {
    return this.text;
  }
}
