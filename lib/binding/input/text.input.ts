import { quote } from '../../core/invalid-input.js';
import { Refusal } from '../../models/types/scalar-type.js';
import { type FormValue, textOf } from '../../platform/body/form-entry.js';
import { FormFile } from '../../platform/body/form-file.js';
import type { Member } from '../plan/type-plan.js';
import {
  asSent,
  groupFields,
  isBlankField,
  isBracketedIfBare,
  isIndexList,
  isItem,
  labelFinder,
  splitList,
} from './field-groups.js';
import type { Field } from './field-sources.js';
import { type Input, isSameName, type Item, type Shape } from './input.js';
import { byNumber, INDEX, plainObjectOf } from './plain-form.js';

const MAX_RAW_DEPTH = 64;
const SMALL_GROUP = 12;
const UNTICKED = /^(?:false|off|0)$/i;
// These sources have no nested keys: a cookie `theme.v2` is not a member of `theme`.
const FLAT_SOURCES = ['header', 'cookie'];

/**
 * The fields whose keys share their first `depth` segments, best source first. They are grouped further
 * only when a reader asks, so keys that no model declares cost nothing more.
 */
export class TextInput implements Input {
  readonly format = 'text';
  readonly hasMembers: boolean = false;

  /** The field that gives `value`. A hidden blank that stands before a radio button or a file is passed over. */
  private readonly own: Field | undefined;
  /** A second field that is not blank, from the same source. */
  private readonly repeat: Field | undefined;
  /** The first field below this key, unless a better source has a value that hides it. */
  private readonly below: Field | undefined;
  // Cached, because binders, transforms and properties with their own `from` read these again for every row.
  private members?: Map<string | Member, Field[] | TextInput | undefined>;
  private plain?: unknown;
  private lazy?: unknown;
  private ticked?: TextInput;

  constructor(
    private readonly fields: readonly Field[],
    private readonly depth = 0,
  ) {
    for (const field of fields) {
      if (field.segments.length > depth) {
        this.hasMembers = true;
        if (!this.own || this.own.source.name === field.source.name) this.below ??= field;
      } else if (!this.own) {
        if (depth > 0) this.own = field;
      } else if (field.source.name === this.own.source.name && !isBlankField(field)) {
        if (isBlankField(this.own)) this.own = field;
        else this.repeat ??= field;
      }
    }
  }

  get value(): FormValue | undefined {
    return this.own?.value;
  }

  get isCultured(): boolean {
    return this.own?.source.isCultured ?? false;
  }

  get source(): string | undefined {
    return this.own?.source.name;
  }

  get asFile(): FormFile | undefined {
    return this.own?.asFile;
  }

  /** Whether the key has several values that are not blank. */
  get isRepeated(): boolean {
    return this.repeat !== undefined;
  }

  /** For a checkbox and its hidden twin, in either order: the value that is not false, if there is one. */
  get checkbox(): TextInput {
    if (!this.repeat) return this;
    if (this.ticked) return this.ticked;
    const field = this.ownFields().find(
      (one) => !isBlankField(one) && !UNTICKED.test(textOf(one.value)?.trim() ?? ''),
    );
    return (this.ticked = field ? new TextInput([field], this.depth) : this);
  }

  member(member: Member): TextInput | undefined {
    const { fields, depth } = this;
    const { name, folded } = member;
    const isParticular = member.isExact === true || member.sharedWith !== undefined;
    // For the few fields of one row, a search is cheaper than building the map.
    if (fields.length <= SMALL_GROUP && !isParticular)
      return this.child(fields.filter(({ segments }) => isSameName(segments[depth], name, folded)));
    const members = (this.members ??= groupFields(this.fields, this.depth, (segment) =>
      segment.toLowerCase(),
    ));
    let found = members.get(folded);
    if (Array.isArray(found)) members.set(folded, (found = this.child(found)));
    if (!found || !isParticular) return found;
    if (!members.has(member))
      members.set(member, this.child(found.fields.filter((field) => this.belongsTo(member, field))));
    return members.get(member) as TextInput | undefined;
  }

  items(repeated: boolean): Item[] | undefined {
    if (repeated && this.own && !this.hasKeysBelow) return this.repeatedItems();
    if (!this.hasMembers) return undefined;
    const listed = this.listedIndexes();
    const groups = groupFields(this.fields, this.depth, labelFinder(listed), (field) =>
      isItem(field, this.depth),
    );
    const labels =
      listed.length > 0 ? listed : [...groups.keys()].filter((label) => INDEX.test(label)).sort(byNumber);
    const items: Item[] = [];
    for (const label of labels) {
      const fields = groups.get(label);
      // Deleting the group makes an index that is listed twice bind only once.
      if (fields && groups.delete(label)) items.push({ label, input: new TextInput(fields, this.depth + 1) });
    }
    return items;
  }

  entries(bare: boolean): Item[] {
    const groups = groupFields(
      this.fields,
      this.depth,
      asSent,
      (field) => bare || isBracketedIfBare(field, this.depth),
    );
    return Array.from(groups, ([label, fields]) => ({ label, input: new TextInput(fields, this.depth + 1) }));
  }

  surplus(shape: Shape): Refusal | undefined {
    const { own, repeat } = this;
    const below = this.hasKeysBelow ? this.below : undefined;
    if (shape === 'value' || shape === 'document') {
      if (below) return new Refusal(`must be a single value, but ${quote(below.key)} was sent`);
      // A repeated plain key binds its first value, as in ASP.NET. Several documents, files or `[]` keys are refused.
      const isList =
        repeat && (shape === 'document' || repeat.value instanceof FormFile || repeat.key.includes('[]'));
      return isList ? new Refusal('must be a single value, but several were sent') : undefined;
    }
    if (!below) return undefined;
    if (own?.source.name === below.source.name && !isBlankField(own))
      return new Refusal(`is sent both as ${quote(own.key)} and as ${quote(below.key)}. Use one of the two`);
    if (shape === 'members') return undefined;
    const stray = this.fields.find(
      (field) => !INDEX.test(field.segments[this.depth] ?? '') && isItem(field, this.depth),
    );
    if (!stray || this.listedIndexes().length > 0) return undefined;
    return new Refusal(
      `must have items that are numbered, or listed under "index", but ${quote(stray.key)} was sent`,
    );
  }

  raw(): unknown {
    return (this.plain ??= this.toPlain(false));
  }

  lazyRaw(): unknown {
    return this.plain ?? (this.lazy ??= this.toPlain(true));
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

  private get hasKeysBelow(): boolean {
    const { own, below } = this;
    return below !== undefined && !(own && FLAT_SOURCES.includes(below.source.name));
  }

  private child(fields: readonly Field[]): TextInput | undefined {
    return fields.length > 0 ? new TextInput(fields, this.depth + 1) : undefined;
  }

  private belongsTo({ name, isExact, sharedWith, plan }: Member, { segments }: Field): boolean {
    if (isExact && segments[this.depth] !== name) return false;
    // A model keeps the field, because it ignores names that it does not declare and may declare this one.
    return plan?.kind === 'model' || !sharedWith?.includes(segments[this.depth + 1]?.toLowerCase() ?? '');
  }

  private toPlain(isLazy: boolean): unknown {
    const { own } = this;
    const values = own ? this.ownFields().map(({ value }) => textOf(value) ?? value) : [];
    if (own && !this.hasKeysBelow) return values.length > 1 || own.key.endsWith('[]') ? values : values[0];
    // Deeper than any model may be, so the reader refuses it anyway; this only bounds the recursion.
    const members = this.depth > MAX_RAW_DEPTH ? {} : plainObjectOf(this.entries(true), isLazy);
    // Values beside keys below them make a list of both, as in qs.
    return own && !isBlankField(own) ? [...values, ...[members].flat()] : members;
  }

  /** Values are never merged across sources: the first source that has the key gives them all. */
  private ownFields(): Field[] {
    const winner = this.own?.source.name;
    return this.fields.filter(
      ({ segments, source }) => segments.length === this.depth && source.name === winner,
    );
  }

  /** A blank before the others is the hidden field that makes a form send the list even when nothing is chosen. */
  private repeatedItems(): Item[] {
    return this.ownFields()
      .filter((field, index) => index > 0 || !isBlankField(field))
      .flatMap((field) => (field.source.splitsLists ? splitList(field) : field))
      .map((field) => ({ label: undefined, input: new TextInput([field], this.depth) }));
  }

  private listedIndexes(): string[] {
    const fields = this.fields.filter((field) => isIndexList(field, this.depth));
    if (fields.length === 0) return [];
    return new TextInput(fields, this.depth + 1).ownFields().flatMap(({ value }) => textOf(value) ?? []);
  }
}

/** A value that stands alone, such as a dictionary's key or one piece of a split list. */
export function loneText(text: string, isCultured = false): Input {
  const source = { name: '', isCultured, splitsLists: false };
  return new TextInput([{ key: '', segments: [''], value: text, source }], 1);
}
