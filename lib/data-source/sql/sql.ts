type Part = string | Sql | { readonly value: unknown };

/**
 * SQL text with values that are kept apart from it, to be sent as parameters.
 *
 * @example
 * ```ts
 * Sql.join(['SELECT * FROM orders WHERE id =', Sql.value(7)], ' ').render((index) => `$${index + 1}`);
 * // { text: 'SELECT * FROM orders WHERE id = $1', values: [7] }
 * ```
 */
export class Sql {
  private constructor(private readonly parts: readonly Part[]) {}

  /** A value, to be sent as a parameter. */
  static value(value: unknown): Sql {
    return new Sql([{ value }]);
  }

  /** Joins fragments. A string is SQL, and goes in as it stands: wrap any value in `Sql.value`. */
  static join(fragments: readonly (Sql | string)[], separator = ''): Sql {
    return new Sql(
      separator ? fragments.flatMap((one, index) => (index > 0 ? [separator, one] : one)) : fragments,
    );
  }

  /** The values, and the texts around them, as a tagged template gets them: `tag(texts, ...values)`. */
  toTemplate(): { texts: TemplateStringsArray; values: unknown[] } {
    const texts = [''];
    const values: unknown[] = [];
    const write = (part: Part): void => {
      if (typeof part === 'string') texts[values.length] += part;
      else if ('value' in part) texts[values.push(part.value)] = '';
      else part.parts.forEach(write);
    };
    write(this);
    return { texts: Object.assign(texts, { raw: texts.slice() }), values };
  }

  /** The text and its parameters. `placeholder` writes the mark of each, from index 0; the default is `?`. */
  render(placeholder: (index: number) => string = () => '?'): { text: string; values: unknown[] } {
    const { texts, values } = this.toTemplate();
    const text = texts.reduce((whole, next, index) => whole + placeholder(index - 1) + next);
    return { text, values };
  }
}

/** `Sql.join` as a template. It is not public, since elsewhere such a tag makes parameters of its strings. */
export function sql(texts: TemplateStringsArray, ...fragments: readonly (Sql | string)[]): Sql {
  return Sql.join(texts.flatMap((text, index) => [text, fragments[index] ?? '']));
}

export const ALWAYS = sql`1 = 1`;
export const NEVER = sql`1 = 0`;

export function isAmong(subject: Sql | string, values: readonly Sql[]): Sql {
  const [first] = values;
  if (!first) return NEVER;
  return values.length === 1 ? sql`${subject} = ${first}` : sql`${subject} IN (${Sql.join(values, ', ')})`;
}
