import type { Refusal } from '../../models/types/scalar-type.js';
import type { FormFile } from '../../platform/body/form-file.js';
import type { Member, TypePlan } from '../plan/type-plan.js';

/** How an input is read: as one value, as one value that holds a document, by its items or by its members. */
export type Shape = 'value' | 'document' | 'items' | 'members';

/** An item of a list or an entry of a dictionary. A repeated key's items have no label. */
export interface Item {
  readonly label: string | number | undefined;
  readonly input: Input;
}

/** One place in what was posted. Forms, JSON and XML each implement it, so that one set of readers serves all. */
export interface Input {
  readonly format: 'text' | 'json' | 'xml';
  /** The single value here: undefined if there is none, null if null was sent. */
  readonly value: unknown;
  /** Whether `value` follows `binding.culture`. */
  readonly isCultured: boolean;
  /** For text, the part of the request that `value` came from. */
  readonly source?: string;
  /** For a multipart part without a file name, `value` as a file. */
  readonly asFile?: FormFile;
  /** Whether it can be read as a model or a dictionary. */
  readonly hasMembers: boolean;
  /** The member of that name, in any letter case. */
  member(member: Member): Input | undefined;
  /** Its items if it can be read as a list. `repeated: false` passes over a repeated key. */
  items(repeated: boolean): readonly Item[] | undefined;
  /** Its members with their names as sent. `bare: false` passes over a whole source's plain keys. */
  entries(bare: boolean): readonly Item[];
  /** What a body parser would have made of it: plain objects, arrays and unconverted values. */
  raw(): unknown;
  /** The same as `raw`, with nested objects made only when they are read. */
  lazyRaw?(): unknown;
  /**
   * Why reading this input in that shape would lose data. Only for formats in which a key can have both several values
   * and keys below it.
   */
  surplus?(shape: Shape): Refusal | undefined;
  /**
   * The whole body as one argument of this plan, or why it cannot be. Only for formats whose shape depends on the plan.
   */
  shapedAs?(plan: TypePlan, isNamedArgument: boolean): Input | Refusal;
}

/** The length of a list that is known without making its items. */
export function listLengthOf({ value }: Input): number | undefined {
  return Array.isArray(value) ? value.length : undefined;
}

export function isList(input: Input, repeated: boolean): boolean {
  return listLengthOf(input) !== undefined || input.items(repeated) !== undefined;
}

export function descend(input: Input | undefined, members: readonly Member[]): Input | undefined {
  for (const member of members) input = input?.member(member);
  return input;
}

/** Whether a name that was sent is the wanted one in any letter case. `folded` is `name` in lower case. */
export function isSameName(sent: string | undefined, name: string, folded: string): boolean {
  return sent === name || (sent?.length === name.length && sent.toLowerCase() === folded);
}

/** Whether a form field or an XML element holds nothing. */
export function isBlank({ format, value }: Input): boolean {
  return format !== 'json' && typeof value === 'string' && value.trim() === '';
}

/** The object that was posted around a value, for a `@Transform` or `@Type` function that looks at it. */
export function postedObjectOf(input: Input | undefined): unknown {
  return (input?.lazyRaw ? input.lazyRaw() : input?.raw()) ?? {};
}
