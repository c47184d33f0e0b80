import type { Input, Item } from '../input.js';

/** Elements that belong together: a list's items, or a name that repeats. */
export class ListInput implements Input {
  readonly format = 'xml';
  readonly isCultured = false;
  readonly hasMembers = false;

  /** `value` is an array, so that a reader that wants one value reports a list, as it does for JSON. */
  readonly value: readonly Item[];

  constructor(inputs: readonly Input[]) {
    this.value = inputs.map((input, label) => ({ label, input }));
  }

  member(): undefined {
    return undefined;
  }

  items(): readonly Item[] {
    return this.value;
  }

  entries(): Item[] {
    return [];
  }

  raw(): unknown[] {
    return this.value.map(({ input }) => input.raw());
  }
}
