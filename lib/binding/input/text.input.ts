import type { FormValue } from '../../platform/body/form-entry.js';
import { textOf } from '../../platform/body/form-entry.js';
import type { Member } from '../plan/type-plan.js';
import { type Input, isSameName, type Item } from './input.js';

/** One `key=value` of a route, query, form, header or cookie. */
export interface Field {
  readonly key: string;
  readonly segments: readonly string[];
  readonly value: FormValue;
  readonly source: FieldSource;
}

export interface FieldSource {
  readonly isCultured: boolean;
  /** Whether commas separate a list, as they do in headers. */
  readonly splitsLists: boolean;
  /** Fields from one part of the request share this. */
  readonly name: string;
}

const INDEX = /^\d+$/;
const LIST_ELEMENT = /(?:"[^"]*"|[^,])+/g;
const INDEX_LIST_KEY = /(?:^|\.)index$/i;
const MAX_RAW_DEPTH = 64;
const SMALL_GROUP = 12;

/**
 * The fields whose keys share their first `depth` segments, best source first. They are grouped further
 * only when a reader asks, so keys that no model declares cost nothing more.
 */
export class TextInput implements Input {
  readonly format = 'text';
  readonly hasMembers: boolean = false;

  private readonly own: Field | undefined;
  // Binders, transforms and properties with sources of their own come back for these once for every row.
  private byFoldedName?: Map<string, Field[] | TextInput>;
  private plain?: object;

  constructor(
    private readonly fields: readonly Field[],
    private readonly depth = 0,
  ) {
    for (const field of fields) {
      if (field.segments.length > depth) this.hasMembers = true;
      else if (depth > 0) this.own ??= field;
    }
  }

  get value(): FormValue | undefined {
    return this.own?.value;
  }

  get isCultured(): boolean {
    return this.own?.source.isCultured ?? false;
  }

  member({ name, folded }: Member): TextInput | undefined {
    const { fields, depth } = this;
    // For the few fields of one row, a search is cheaper than building the map.
    if (fields.length <= SMALL_GROUP) {
      const found = fields.filter(({ segments }) => isSameName(segments[depth], name, folded));
      return found.length > 0 ? new TextInput(found, depth + 1) : undefined;
    }
    const members = (this.byFoldedName ??= this.group(true));
    let found = members.get(folded);
    if (Array.isArray(found)) members.set(folded, (found = new TextInput(found, depth + 1)));
    return found;
  }

  items(repeated: boolean): Item[] | undefined {
    if (repeated && this.own) return this.repeatedItems();
    if (!this.hasMembers) return undefined;
    const listed = this.listedIndexes();
    const groups = this.group(
      listed.length > 0,
      (field) => this.isBracketedIfBare(field) && !this.isIndexList(field),
    );
    const labels =
      listed.length > 0 ? listed : [...groups.keys()].filter((label) => INDEX.test(label)).sort(byNumber);
    const items: Item[] = [];
    for (const label of labels) {
      const name = label.toLowerCase();
      const fields = groups.get(name);
      // Taking it out makes an index that is listed twice bind once.
      if (fields && groups.delete(name)) items.push({ label, input: new TextInput(fields, this.depth + 1) });
    }
    return items;
  }

  entries(bare: boolean): Item[] {
    const groups = this.group(false, (field) => bare || this.isBracketedIfBare(field));
    return Array.from(groups, ([label, fields]) => ({ label, input: new TextInput(fields, this.depth + 1) }));
  }

  raw(): unknown {
    if (this.own) {
      const values = this.ownFields().map(({ value }) => textOf(value) ?? value);
      return values.length > 1 || this.own.key.endsWith('[]') ? values : values[0];
    }
    // Deeper than any model may be, so the reader refuses it anyway; this only bounds the recursion.
    return (this.plain ??= this.depth > MAX_RAW_DEPTH ? {} : plainObjectOf(this.entries(true)));
  }

  /** The keys as they were sent. Where several lead to the same values, as `a.b` and `A[b]` do, the first. */
  keys(): string[] {
    const byPlace = new Map<string, string>();
    for (const { key, segments } of this.fields) {
      const place = JSON.stringify(segments).toLowerCase();
      if (!byPlace.has(place)) byPlace.set(place, key);
    }
    return [...byPlace.values()];
  }

  /** The same fields with their keys split another way. `split` drops a field by returning undefined. */
  resplit(split: (key: string) => string[] | undefined): TextInput {
    return new TextInput(
      this.fields.flatMap((field) => {
        const segments = split(field.key);
        return segments ? [{ ...field, segments }] : [];
      }),
    );
  }

  /** Values are never merged across sources: the first source that has the key gives them all. */
  private ownFields(): Field[] {
    const winner = this.own?.source.name;
    return this.fields.filter(
      ({ segments, source }) => segments.length === this.depth && source.name === winner,
    );
  }

  private repeatedItems(): Item[] {
    return this.ownFields()
      .flatMap((field) => (field.source.splitsLists ? splitList(field) : field))
      .map((field) => ({ label: undefined, input: new TextInput([field], this.depth) }));
  }

  /** `rows.index=a&rows.index=b`, which sets a list's members and their order. */
  private listedIndexes(): string[] {
    const fields = this.fields.filter((field) => this.isIndexList(field));
    if (fields.length === 0) return [];
    return new TextInput(fields, this.depth + 1).ownFields().flatMap(({ value }) => textOf(value) ?? []);
  }

  private isIndexList({ key, segments }: Field): boolean {
    return segments.length === this.depth + 1 && INDEX_LIST_KEY.test(key);
  }

  /** With no prefix, only `[0]` and `[fig]` belong to a collection: `page=2` is somebody else's. */
  private isBracketedIfBare({ key }: Field): boolean {
    return this.depth > 0 || key.startsWith('[');
  }

  private group(foldsCase: boolean, accepts?: (field: Field) => boolean): Map<string, Field[]> {
    const groups = new Map<string, Field[]>();
    let previous: string | undefined;
    let group: Field[] = [];
    for (const field of this.fields) {
      const segment = field.segments[this.depth];
      if (segment === undefined || (accepts && !accepts(field))) continue;
      // Neighbours mostly share a segment, which saves folding it and looking it up.
      if (segment !== previous) {
        const name = foldsCase ? segment.toLowerCase() : segment;
        group = groups.get(name) ?? [];
        if (group.length === 0) groups.set(name, group);
        previous = segment;
      }
      group.push(field);
    }
    return groups;
  }
}

function plainObjectOf(entries: Item[]): object {
  if (entries.length > 0 && entries.every(({ label }) => INDEX.test(String(label)))) {
    return entries.sort((a, b) => byNumber(String(a.label), String(b.label))).map(({ input }) => input.raw());
  }
  const safe = entries.filter(({ label }) => label !== '__proto__');
  return Object.fromEntries(safe.map(({ label, input }) => [label, input.raw()]));
}

function splitList(field: Field): Field[] {
  const elements = (textOf(field.value)?.match(LIST_ELEMENT) ?? []).map((text) => text.trim());
  return elements.filter(Boolean).map((value) => ({ ...field, value }));
}

function byNumber(left: string, right: string): number {
  // The second term orders indexes too long for a double, such as timestamps in nanoseconds.
  return Number(left) - Number(right) || left.length - right.length || (left < right ? -1 : 1);
}

/** A value that stands alone, such as a dictionary's key or one piece of a split list. */
export function loneText(text: string, isCultured = false): Input {
  const source = { name: '', isCultured, splitsLists: false };
  return new TextInput([{ key: '', segments: [''], value: text, source }], 1);
}
