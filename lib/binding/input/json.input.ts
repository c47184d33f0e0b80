import type { Member } from '../plan/type-plan.js';
import { type Input, isSameName, type Item } from './input.js';

// Up to this many keys, searching them to ignore case is cheaper than building a map.
const FEW_NAMES = 256;

/** A parsed JSON value. Only own properties are ever read. */
export class JsonInput implements Input {
  readonly format = 'json';
  readonly isCultured = false;
  readonly hasMembers: boolean;

  private names?: string[];
  private byFoldedName?: Map<string, string>;

  constructor(readonly value: unknown) {
    this.hasMembers = typeof value === 'object' && value !== null && !Array.isArray(value);
  }

  member({ name, folded, isExact }: Member): Input | undefined {
    if (!this.hasMembers) return undefined;
    const object = this.value as Record<string, unknown>;
    if (isExact && !Object.hasOwn(object, name)) return undefined;
    const value = Object.hasOwn(object, name) ? object[name] : this.inAnotherCase(object, name, folded);
    return value === undefined ? undefined : new JsonInput(value);
  }

  /** One item of a list, without making the others. */
  item(index: number): Input | undefined {
    const value: unknown = Array.isArray(this.value) ? this.value[index] : undefined;
    return value === undefined ? undefined : new JsonInput(value);
  }

  items(): Item[] | undefined {
    if (!Array.isArray(this.value)) return undefined;
    return this.value.map((item, label) => ({ label, input: new JsonInput(item) }));
  }

  entries(): Item[] {
    if (!this.hasMembers) return [];
    return Object.entries(this.value as object).map(([label, value]) => ({
      label,
      input: new JsonInput(value),
    }));
  }

  raw(): unknown {
    return this.value;
  }

  private inAnotherCase(object: Record<string, unknown>, name: string, folded: string): unknown {
    const names = (this.names ??= Object.keys(object));
    // Reversed, so that the first spelling wins in the map as it does in the search.
    if (names.length > FEW_NAMES)
      this.byFoldedName ??= new Map(names.toReversed().map((one) => [one.toLowerCase(), one]));
    const key = this.byFoldedName
      ? this.byFoldedName.get(folded)
      : names.find((one) => isSameName(one, name, folded));
    return key === undefined ? undefined : object[key];
  }
}
