import type { ModelState } from '../binding/contracts/model-state.js';

/** Hands a `ModelState`'s messages to fields, and keeps those that no field takes, so that each is shown. */
export class FormErrors {
  private readonly asked = new Set<string>();
  /** In lower case, as a key may be spelt in another case than its field. */
  private readonly taken = new Set<string>();
  private readonly all: [key: string, messages: string[]][];

  constructor(private readonly state: ModelState) {
    this.all = Object.entries(state.errors);
  }

  get untaken(): string[] {
    return this.all.flatMap(([key, messages]) => (this.taken.has(key.toLowerCase()) ? [] : messages));
  }

  /** Gives each key's messages once. `withItems` also takes those of `name[0]` and so on. */
  take(name: string, withItems = false): string[] {
    if (this.all.length === 0 || this.asked.has(name)) return [];
    this.asked.add(name);
    const start = `${name.toLowerCase()}[`;
    const items = withItems ? this.all.filter(([key]) => key.toLowerCase().startsWith(start)) : [];
    const keys = [name, ...items.map(([key]) => key)];
    for (const key of keys) this.taken.add(key.toLowerCase());
    return keys.flatMap((key) => this.state.errorsFor(key));
  }
}
