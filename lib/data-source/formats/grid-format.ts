import type { FieldErrors } from '../../core/invalid-input.js';
import type { AnyRequest, DataSourceRequestInit } from '../request/data-source-request.js';
import type { Posted, Reading } from '../request/reading.js';
import type { Outcome, TreeOutcome } from '../result/outcome.js';
import type { GridFields } from './grid-fields.js';

/** What a reader finds in a request. */
export type RequestState = Omit<DataSourceRequestInit, 'format'>;

/** One request that is to be read. */
export interface GridInput {
  /** A top-level key, after the prefix, from the first source that has it. */
  readonly find: (key: string) => Posted;
  readonly reading: Reading;
  readonly fields: GridFields;
}

/** One grid's protocol: a reader and a writer around `DataSourceRequest`. */
export interface GridFormat {
  /**
   * Set where the reader must know each field's type, because the grid sends what its user typed. It requires
   * `fields`, and compares an integer with any number, and an enum or a UUID with any text.
   */
  readonly readsByFieldType: boolean;
  /** Set if the answer also counts the rows before the filter. */
  readonly countsUnfiltered?: boolean;
  /** The key that sets the size of a page, for the error about one that is too long. */
  readonly sizeKey: string;
  read(input: GridInput): RequestState;
  /** `errors` are those of the `modelState` option, if it has any. */
  write(outcome: Outcome<unknown>, request: AnyRequest, errors: FieldErrors | undefined): unknown;
  /** Left out, a tree is written as a page of rows. */
  writeTree?(outcome: TreeOutcome<unknown>, request: AnyRequest, errors: FieldErrors | undefined): unknown;
}
