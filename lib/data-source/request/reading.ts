import { memberNamed } from '../../binding/plan/keys.js';
import { type Input, listLengthOf } from '../../binding/input/input.js';
import type { FieldPath } from '../../binding/read/field-path.js';
import { describe } from '../../binding/read/scalar.reader.js';
import { Refusal, type ScalarType } from '../../models/types/scalar-type.js';
import type { Limits } from '../../core/limits.js';
import type { Place, Problems } from './origin.js';

/** What was posted at one path, if anything. */
export interface Posted {
  readonly input: Input | undefined;
  readonly path: FieldPath;
}

export function memberOf({ input, path }: Posted, name: string): Posted {
  return { input: input?.member(memberNamed(name)), path: path.property(name) };
}

export function isBlank({ input }: Posted): boolean {
  return !input?.hasMembers && (input?.value ?? '') === '';
}

/** The state of reading one request: its errors, and how much of each limit it has used. */
export class Reading {
  /** Set by `caseSensitiveFilter`, for the conditions that do not say. */
  ignoresCase = true;

  private conditionCount = 0;
  private valueCount = 0;

  constructor(
    readonly problems: Problems,
    readonly limits: Limits,
    readonly timeZone: string,
  ) {}

  /** Undefined for a blank, and for a value whose error has been recorded. */
  scalar<T>(posted: Posted, type: ScalarType): T | undefined {
    if (isBlank(posted)) return undefined;
    const sent = posted.input?.value;
    const value = typeof sent === 'string' ? type.fromText(sent, this) : type.fromJson(sent, this);
    if (value !== undefined && !(value instanceof Refusal)) return value as T;
    return this.refuse(posted, value?.reason ?? `must be ${type.expected}`);
  }

  /** The text of a key that holds the mvc dialect. A multipart body's extra room is not for this. */
  mvcText(posted: Posted): string | undefined {
    const text = posted.input?.value;
    if (typeof text !== 'string' || text === '') return undefined;
    const max = this.limits.bodyBytes;
    return text.length > max ? this.problems.stop(posted, `is longer than ${max} characters`) : text;
  }

  /** The objects of a list. A lone object is a list of one. */
  objects(posted: Posted): Posted[] {
    if (isBlank(posted)) return [];
    const { input, path } = posted;
    this.checkLength((input && listLengthOf(input)) ?? 0, posted);
    const items = input?.items(false);
    const isList = items && (items.length > 0 || !input?.hasMembers);
    const all = isList ? items.map((item) => ({ input: item.input, path: path.item(item.label) })) : [posted];
    this.checkLength(all.length, posted);
    return all.filter((one) => one.input?.hasMembers || this.refuse(one, 'must be an object'));
  }

  refuse(posted: Posted, reason: string): undefined {
    const sent = posted.input?.value;
    return this.problems.add(posted, `${reason}, but ${describe(sent === undefined ? {} : sent)} was sent`);
  }

  checkLength(length: number, place: Place): void {
    const max = this.limits.filterConditions;
    if (length > max) this.problems.stop(place, `has more than ${max} items`);
  }

  checkDepth(depth: number, place: Place): void {
    const max = this.limits.depth;
    if (depth > max) this.problems.stop(place, `is nested more than ${max} levels deep`);
  }

  countCondition(place: Place): void {
    const max = this.limits.filterConditions;
    if (++this.conditionCount > max) this.problems.stop(place, `has more than ${max} conditions`);
  }

  /** All `in` lists share one limit, because a database takes only so many parameters. */
  countListValue(place: Place): void {
    this.checkListValues(++this.valueCount, place);
  }

  checkListValues(count: number, place: Place): void {
    const max = this.limits.collectionItems;
    if (count > max) this.problems.stop(place, `has more than ${max} list values`);
  }
}
