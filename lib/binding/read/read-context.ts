import type { BindingScope } from '../arguments/binding-scope.js';
import type { Input } from '../input/input.js';
import type { TypePlan } from '../plan/type-plan.js';
import type { FieldPath } from './field-path.js';

/** What a reader gives for a value whose error it has recorded. Undefined means that nothing was posted. */
export const INVALID = Symbol('invalid');

export type Entry = readonly [key: unknown, value: unknown];

/** The state of reading one argument. */
export interface ReadContext {
  readonly scope: BindingScope;
  /** Whether `binding.requestValidation` applies at the current place. */
  refusesMarkup: boolean;
  /** Whether JSON may send any type as a string at the current place, whatever its plan says. */
  acceptsJsonText: boolean;
  /** Whether a dictionary entry with a blank number or date counts as not posted, as an empty box in a form. */
  readonly skipsBlankEntries: boolean;
  isInTransformResult: boolean;
  /** The input of the model whose property is being read. */
  owner: Input | undefined;
  /** Reads any plan. Readers recurse through this, so that they need not import each other. */
  read(plan: TypePlan, input: Input, path: FieldPath): unknown;
  /** Reads one entry of a dictionary. Under `skipInvalid`, one that is refused vanishes with its errors. */
  entry(read: () => Entry | undefined): Entry | undefined;
  /** Records that the field at `path` is wrong. `reason` completes a sentence that starts with its name. */
  refuse(path: FieldPath, reason: string): typeof INVALID;
}
