import type { TypePlan } from '../../plan/type-plan.js';
import type { Input, Item } from '../input.js';

const WORD = /[^ \t\r\n]+/g;

/** An attribute, or the text beside attributes. Read as a list, it is split at whitespace, as `xs:list` is. */
export class ValueInput implements Input {
  readonly format = 'xml';
  readonly isCultured = false;
  readonly hasMembers = false;

  constructor(
    readonly value: string,
    private readonly plan?: TypePlan,
  ) {}

  member(): undefined {
    return undefined;
  }

  items(repeated: boolean): Item[] | undefined {
    if (!repeated || this.plan?.kind !== 'list') return undefined;
    return (this.value.match(WORD) ?? []).map((word) => ({ label: undefined, input: new ValueInput(word) }));
  }

  entries(): Item[] {
    return [];
  }

  raw(): string {
    return this.value;
  }
}
