import type { PlannedArgument } from '../../binding/arguments/argument-plan.js';
import type { Schema } from '../document.js';

export type Place = 'path' | 'query' | 'header' | 'cookie' | 'body';

/** Something that a client sends, at the one place where the document shows it. */
export interface Input {
  readonly place: Place;
  /** Empty for a whole body, and for a model whose properties are the keys. */
  readonly name: string;
  readonly schema: Schema;
  readonly required: boolean;
  /** What separates the items of a list within one value. */
  readonly separators?: readonly string[];
  /** Undefined for what only a selector reads. */
  readonly argument?: PlannedArgument;
}
