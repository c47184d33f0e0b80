import type { XmlKind } from '../../../xml/mapping.options.js';
import type { MemberLocation } from './member-location.js';

const MAX_STEP_LENGTH = 200;

/** Where in an argument an element is read: the key for an error, and the `kind` of the property around it. */
export class Place {
  static readonly ROOT = new Place(undefined, '', false, undefined);

  private constructor(
    private readonly parent: Place | undefined,
    private readonly step: string | number,
    private readonly isItem: boolean,
    readonly subtypeIn: XmlKind | undefined,
  ) {}

  /** A property has its own `kind`. The value of a dictionary's pair keeps the dictionary's. */
  member(name: string, location?: MemberLocation): Place {
    return new Place(this, name, false, location?.isProperty ? location.subtypeIn : this.subtypeIn);
  }

  item(label: string | number): Place {
    return new Place(this, label, true, this.subtypeIn);
  }

  /** `lines[2].qty` */
  get key(): string {
    const before = this.parent?.key ?? '';
    const step = String(this.step).slice(0, MAX_STEP_LENGTH);
    if (this.isItem) return `${before}[${step}]`;
    return before ? `${before}.${step}` : step;
  }
}
