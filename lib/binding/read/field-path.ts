const MAX_LABEL_LENGTH = 200;

/** Where a value was posted. It is spelled out only when an error needs it. */
export class FieldPath {
  static readonly ROOT = new FieldPath(undefined, '', false, 0);

  private constructor(
    private readonly parent: FieldPath | undefined,
    private readonly segment: string | number,
    private readonly isIndex: boolean,
    /** How many models lie around this place. */
    readonly depth: number,
    /** The property's `@Display` label. */
    readonly display?: string,
  ) {}

  static named(name: string | undefined): FieldPath {
    return name ? new FieldPath(FieldPath.ROOT, name, false, 0) : FieldPath.ROOT;
  }

  property(name: string, display?: string): FieldPath {
    return new FieldPath(this, name, false, this.depth + 1, display);
  }

  /** The items of a repeated key have no label, and share its path. */
  item(label: string | number | undefined): FieldPath {
    return label === undefined ? this : new FieldPath(this, label, true, this.depth);
  }

  /** `lines[2].qty` */
  get key(): string {
    return this.append(this.parent?.key ?? '');
  }

  /** The last name with its indexes, for a message: `qty`, `tags[1]`. */
  get leaf(): string {
    return this.append(this.isIndex && this.parent?.parent ? this.parent.leaf : '') || 'the request';
  }

  /** The same as `leaf`, with the `@Display` label in place of the name. */
  get label(): string {
    if (!this.isIndex || !this.parent?.parent) return this.display ?? this.leaf;
    return this.append(this.parent.label);
  }

  /** The names and indexes from the outside in. */
  get segments(): string[] {
    return this.parent ? [...this.parent.segments, String(this.segment)] : [];
  }

  private append(prefix: string): string {
    if (!this.isIndex) return prefix ? `${prefix}.${this.segment}` : String(this.segment);
    // A JSON key can be as long as the body, and it would be echoed in every error beneath it.
    const label = String(this.segment);
    return `${prefix}[${label.length > MAX_LABEL_LENGTH ? `${label.slice(0, MAX_LABEL_LENGTH)}…` : label}]`;
  }
}
