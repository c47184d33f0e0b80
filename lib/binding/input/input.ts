import type { TypePlan } from '../plan/type-plan.js';
import type { Refusal } from '../../models/types/scalar-type.js';

/** What a reader asks an input for. */
export interface Member {
  /** The name on the wire. */
  readonly name: string;
  /** The same in lower case. */
  readonly folded: string;
  /** What it will be read as. XML needs this to tell one child from a list of one. */
  readonly plan?: TypePlan;
  /** The property's decorators, by kind, for formats that have their own. */
  readonly annotations?: ReadonlyMap<string, unknown>;
}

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
  /** Whether it can be read as a model or a dictionary. */
  readonly hasMembers: boolean;
  /** The member of that name, in any letter case. */
  member(member: Member): Input | undefined;
  /** For a format that writes every value alike: that of the member with exactly this name, at less cost. */
  peek?(member: Member): unknown;
  /** Its items if it can be read as a list. `repeated: false` passes over a repeated key. */
  items(repeated: boolean): readonly Item[] | undefined;
  /** Its members with their names as sent. `bare: false` passes over a whole source's plain keys. */
  entries(bare: boolean): readonly Item[];
  /** What a body parser would have made of it: plain objects, arrays and unconverted values. */
  raw(): unknown;
  /** For a body whose shape depends on what it is read as: the whole of it as one argument, or why it is not. */
  shapedAs?(plan: TypePlan, isNamedArgument: boolean): Input | Refusal;
}

export function memberNamed(name: string): Member {
  return { name, folded: name.toLowerCase() };
}

/** The length of a list that is known without making its items. */
export function listLengthOf({ value }: Input): number | undefined {
  return Array.isArray(value) ? value.length : undefined;
}

export function isList(input: Input, repeated: boolean): boolean {
  return listLengthOf(input) !== undefined || input.items(repeated) !== undefined;
}
