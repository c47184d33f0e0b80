/** Starts every alias of ours. It has no underscore or capital for a library's name mapping to change. */
export const ALIAS_PREFIX = 'mvckit';

/** The expressions of one `SELECT`, each under an alias of its own. */
export class Selection {
  private readonly aliases = new Map<string, string>();

  /** `letter` keeps these aliases apart from those of the queries around and within. */
  constructor(private readonly letter: string) {}

  /** Selects an expression, once, and gives its alias. */
  add(expression: string): string {
    const alias = this.aliases.get(expression) ?? `${ALIAS_PREFIX}${this.letter}${this.aliases.size}`;
    this.aliases.set(expression, alias);
    return alias;
  }

  get byAlias(): Record<string, string> {
    return Object.fromEntries(Array.from(this.aliases, ([expression, alias]) => [alias, expression]));
  }

  /** What follows `SELECT`. */
  toString(): string {
    if (this.aliases.size === 0) this.add('1');
    return Array.from(this.aliases, ([expression, alias]) => `${expression} AS ${alias}`).join(', ');
  }
}
