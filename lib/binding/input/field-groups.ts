import { textOf } from '../../platform/body/form-entry.js';
import type { Field } from './field-sources.js';
import { INDEX } from './plain-form.js';

const LIST_ELEMENT = /(?:"[^"]*"|[^,])+/g;
const INDEX_LIST_KEY = /(?:^|\.)index$/i;

/** Whether a field belongs to an item of the list at this depth. */
export function isItem(field: Field, depth: number): boolean {
  const { segments } = field;
  // With no prefix, qs and jQuery write a list of models as `0[name]`.
  const isRow = segments.length > 1 && depth === 0 && INDEX.test(segments[0] as string);
  return segments.length > depth && (isRow || isBracketedIfBare(field, depth)) && !isIndexList(field, depth);
}

/** `rows.index=a&rows.index=b` sets a list's members and their order. */
export function isIndexList({ key, segments }: Field, depth: number): boolean {
  return segments.length === depth + 1 && INDEX_LIST_KEY.test(key);
}

/** In a collection with no prefix, only bracketed keys such as `[0]` and `[fig]` are items. `page=2` is not one. */
export function isBracketedIfBare({ key }: Field, depth: number): boolean {
  return depth > 0 || key.startsWith('[');
}

/** The fields by their segment at this depth, as `nameOf` spells it. */
export function groupFields(
  fields: readonly Field[],
  depth: number,
  nameOf: (segment: string) => string,
  accepts?: (field: Field) => boolean,
): Map<string, Field[]> {
  const groups = new Map<string, Field[]>();
  let previous: string | undefined;
  let group: Field[] = [];
  for (const field of fields) {
    const segment = field.segments[depth];
    if (segment === undefined || (accepts && !accepts(field))) continue;
    // Neighbours mostly share a segment, which saves folding it and looking it up.
    if (segment !== previous) {
      const name = nameOf(segment);
      group = groups.get(name) ?? [];
      if (group.length === 0) groups.set(name, group);
      previous = segment;
    }
    group.push(field);
  }
  return groups;
}

export function asSent(segment: string): string {
  return segment;
}

/** An index list names its rows in any letter case, unless it lists two that differ only in case. */
export function labelFinder(listed: readonly string[]): (segment: string) => string {
  if (listed.length === 0) return asSent;
  const labels = new Map([
    ...listed.map((label) => [label.toLowerCase(), label] as const),
    ...listed.map((label) => [label, label] as const),
  ]);
  return (segment) => labels.get(segment) ?? labels.get(segment.toLowerCase()) ?? segment;
}

export function isBlankField({ value }: Field): boolean {
  return typeof value === 'string' && value.trim() === '';
}

/** A header's list is separated by commas outside quotes. */
export function splitList(field: Field): Field[] {
  const elements = (textOf(field.value)?.match(LIST_ELEMENT) ?? []).map((text) => text.trim());
  return elements.filter(Boolean).map((value) => ({ ...field, value }));
}
