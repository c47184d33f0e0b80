import type { ModelState } from '../../binding/contracts/model-state.js';
import { FieldPath } from '../../binding/read/field-path.js';
import { RefusedRequest } from './refused-request.js';

/** Where something was posted: a key, and for the mvc dialect an offset in that key's text. */
export interface Place {
  readonly path: FieldPath;
  readonly offset?: number;
}

type Part = 'field' | 'operator' | 'value' | 'aggregate';

// Without `fields`, a descriptor is judged only when it meets the rows, and the error must still say where it was.
const origins = new WeakMap<object, (part: Part) => Place>();

export function postedAt<T extends object>(descriptor: T, placeOf: (part: Part) => Place): T {
  origins.set(descriptor, placeOf);
  return descriptor;
}

/** Where a part of a descriptor was posted. For a descriptor that the app made itself, it is `key`. */
export function placeOf(descriptor: object, part: Part, key: string): Place {
  return origins.get(descriptor)?.(part) ?? { path: FieldPath.named(key) };
}

/** Collects what is wrong with a request, so that one 400 reports all of it. */
export class Problems {
  constructor(private readonly state: ModelState) {}

  /** `reason` completes a sentence that starts with the key. */
  add({ path, offset }: Place, reason: string): undefined {
    const position = offset === undefined ? '' : ` at position ${offset + 1}`;
    this.state.addError(path.key, `${path.leaf}${position} ${reason}`);
  }

  /** For a limit or a syntax error, past which nothing more is read. */
  stop(place: Place, reason: string): never {
    this.add(place, reason);
    throw new RefusedRequest(this.state.errors);
  }

  throwIfAny(): void {
    if (!this.state.isValid) throw new RefusedRequest(this.state.errors);
  }
}
