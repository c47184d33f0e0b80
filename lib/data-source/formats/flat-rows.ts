import { type FieldErrors, invalidInput } from '../../core/invalid-input.js';
import type { Outcome } from '../result/outcome.js';
import { misuse } from '../result/result.options.js';

/** The page of a grid that shows no groups. One that has no place for `errors` passes them, to get a 400. */
export function flatRows({ items }: Outcome<unknown>, errors?: FieldErrors): readonly unknown[] {
  if (errors) throw invalidInput(errors);
  if ('rows' in items) return items.rows;
  throw misuse("only Kendo's formats can answer with groups. Leave the request's group empty.");
}
