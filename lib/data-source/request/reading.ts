import { type Input, listLengthOf } from '../../binding/input/input.js';
import { JsonInput } from '../../binding/input/json.input.js';
import { memberNamed } from '../../binding/plan/keys.js';
import type { FieldPath } from '../../binding/read/field-path.js';
import type { RequestBinding } from '../../binding/read/request-binding.js';
import { describe } from '../../binding/read/scalar.reader.js';
import type { Limits } from '../../core/limits.js';
import { enumOf } from '../../models/types/binding-type.js';
import { intType } from '../../models/types/number.types.js';
import { Refusal, type ScalarType } from '../../models/types/scalar-type.js';
import { checkJsonSize } from '../../platform/body/json-size.js';
import { scalarOf, TEXT } from '../fields/field.js';
import type { FilterValue, SortDescriptor, SortDirection } from './descriptors.js';
import { type Place, postedAt, type Problems } from './origin.js';

export const DIRECTION = scalarOf(enumOf(['asc', 'desc']));

const LOGIC = scalarOf(enumOf(['and', 'or']));
const SIMPLE_TYPES = ['string', 'number', 'boolean'];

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

/** Whether it is a JSON array, or a form's keys with indexes, as in `filter[0]`. */
export function isList({ input }: Posted): boolean {
  const items = input?.items(false);
  return items !== undefined && (items.length > 0 || !input?.hasMembers);
}

/** The state of reading one request: its errors, and how much of each limit it has used. */
export class Reading {
  /** Set by `caseSensitiveFilter`, for the conditions that do not say. */
  ignoresCase = true;

  private conditionCount = 0;
  private valueCount = 0;

  constructor(
    readonly problems: Problems,
    private readonly binding: Pick<RequestBinding, 'limits' | 'counts'>,
    readonly timeZone: string,
  ) {}

  get limits(): Limits {
    return this.binding.limits;
  }

  /** Undefined for a blank, and for a value whose error has been recorded. */
  scalar<T>(posted: Posted, type: ScalarType): T | undefined {
    if (isBlank(posted)) return undefined;
    const sent = posted.input?.value;
    const value = typeof sent === 'string' ? type.fromText(sent, this) : type.fromJson(sent, this);
    if (value !== undefined && !(value instanceof Refusal)) return value as T;
    return this.refuse(posted, value?.reason ?? `must be ${type.expected}`);
  }

  /** The text of a key in Kendo's mvc dialect. It is limited to `bodyBytes`, even in a multipart body, which may be larger. */
  mvcText(posted: Posted): string | undefined {
    const text = posted.input?.value;
    if (typeof text !== 'string' || text === '') return undefined;
    const max = this.limits.bodyBytes;
    return text.length > max ? this.problems.stop(posted, `is longer than ${max} characters`) : text;
  }

  required<T>(posted: Posted, type: ScalarType): T | undefined {
    return isBlank(posted) ? this.problems.add(posted, 'is required') : this.scalar<T>(posted, type);
  }

  count(posted: Posted, min: number): number | undefined {
    const count = this.scalar<number>(posted, intType);
    return count !== undefined && count < min ? this.refuse(posted, `must be at least ${min}`) : count;
  }

  /** Undefined for -1, which asks for all rows. */
  pageSize(posted: Posted): number | undefined {
    return String(posted.input?.value) === '-1' ? undefined : this.count(posted, 1);
  }

  /** The rows before a page, where pages count from `first`. */
  skipTo(page: Posted, first: number, size = 0): number {
    const skip = ((this.count(page, first) ?? first) - first) * size;
    return Number.isSafeInteger(skip) ? skip : (this.problems.add(page, 'is too large') ?? 0);
  }

  logic(posted: Posted): 'and' | 'or' {
    return this.scalar<'and' | 'or'>(posted, LOGIC) ?? 'and';
  }

  order(field: Posted, direction: Posted): SortDescriptor | undefined {
    const name = this.required<string>(field, TEXT);
    const order = this.orderBy(name ?? '', field, direction);
    return name ? order : undefined;
  }

  orderBy(field: string, at: Place, direction: Posted): SortDescriptor {
    return postedAt({ field, dir: this.scalar<SortDirection>(direction, DIRECTION) ?? 'asc' }, () => at);
  }

  /** A filter's one value, as it was sent. Null if there is none. */
  value(posted: Posted): FilterValue {
    const { input } = posted;
    if (!input || input.value === null) return null;
    const isRepeated = (listLengthOf(input) ?? input.items(true)?.length ?? 0) > 1;
    if (isRepeated) this.problems.add(posted, 'must be a single value, since only "in" takes a list');
    else if (SIMPLE_TYPES.includes(typeof input.value)) return input.value as FilterValue;
    else this.refuse(posted, 'must be text, a number or a boolean');
    return null;
  }

  /** A filter's list of values. A lone value is a list of one. With `isKeyed`, so is an object of values. */
  values(posted: Posted, isKeyed = false): FilterValue[] {
    const { input, path } = posted;
    if (!input || input.value === null) return [];
    this.checkListValues(listLengthOf(input) ?? 0, posted);
    const isObject = isKeyed && input.hasMembers;
    const items = isObject ? input.entries(true) : input.items(true);
    const hasItems = items && (isObject || items.length > 0 || !input.hasMembers);
    return (hasItems ? items : [{ label: undefined, input }]).map((item) => {
      this.countListValue(posted);
      return this.value({ input: item.input, path: path.item(item.label) });
    });
  }

  /** The items of a list. Anything else is a list of one. */
  items(sent: Posted): Posted[] {
    const posted = this.parsed(sent);
    if (isBlank(posted)) return [];
    const { input, path } = posted;
    this.checkLength((input && listLengthOf(input)) ?? 0, posted);
    const items = input?.items(!input.hasMembers);
    const hasItems = items && (items.length > 0 || !input?.hasMembers);
    const all = hasItems
      ? items.map((item) => ({ input: item.input, path: path.item(item.label) }))
      : [posted];
    this.checkLength(all.length, posted);
    return all;
  }

  /** The same, where each must be an object. */
  objects(posted: Posted): Posted[] {
    return this.items(posted).filter((one) => one.input?.hasMembers || this.refuse(one, 'must be an object'));
  }

  /** An object that may be left out. */
  object(sent: Posted): Posted {
    const posted = this.parsed(sent);
    if (!isBlank(posted) && !posted.input?.hasMembers) this.refuse(posted, 'must be an object');
    return posted;
  }

  /** The members of an object, with their names as they were sent. */
  entries(sent: Posted): [name: string, value: Posted][] {
    const { input, path } = this.object(sent);
    const entries = input?.entries(true) ?? [];
    this.checkLength(entries.length, sent);
    return entries.map(({ label, input }) => [String(label), { input, path: path.item(label) }]);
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

  /** A key of a query or form may hold a list or an object as JSON, which is how Swagger UI sends one. */
  private parsed(posted: Posted): Posted {
    const text = posted.input?.format === 'text' && posted.input.value;
    if (typeof text !== 'string' || !/^\s*[[{]/.test(text)) return posted;
    checkJsonSize(text, this.limits, this.binding.counts);
    try {
      return { input: new JsonInput(JSON.parse(text)), path: posted.path };
    } catch (error) {
      return this.problems.stop(posted, `is not valid JSON: ${(error as Error).message}`);
    }
  }
}
