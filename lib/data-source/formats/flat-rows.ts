import type { FieldErrors } from '../../core/invalid-input.js';
import { RefusedRequest } from '../request/refused-request.js';
import type { Outcome } from '../result/outcome.js';
import { misuse } from '../result/result.options.js';

/** The rows for a grid that shows no groups. A format whose answer cannot carry `errors` passes them here, for a 400. */
export function flatRows({ items }: Outcome<unknown>, errors?: FieldErrors): readonly unknown[] {
  if (errors) throw new RefusedRequest(errors);
  if ('rows' in items) return items.rows;
  throw misuse("only Kendo's formats can answer with groups. Leave the request's group empty.");
}
