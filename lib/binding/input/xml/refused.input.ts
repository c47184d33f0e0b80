import { invalidField } from '../../../core/invalid-input.js';
import type { Input } from '../input.js';
import type { Place } from './place.js';

/** XML that no type can hold without losing data. It gets a 400 if it is read, and does no harm if it is not. */
export class RefusedInput implements Input {
  readonly format = 'xml';
  readonly isCultured = false;

  /** `reason` completes a sentence that starts with the field's name. */
  constructor(
    private readonly place: Place,
    private readonly reason: string,
  ) {}

  get value(): never {
    return this.raw();
  }

  get hasMembers(): never {
    return this.raw();
  }

  member(): never {
    return this.raw();
  }

  items(): never {
    return this.raw();
  }

  entries(): never {
    return this.raw();
  }

  raw(): never {
    const { key } = this.place;
    throw invalidField(key, `${key.slice(key.lastIndexOf('.') + 1) || 'The body'} ${this.reason}`);
  }
}
