import type { PrismaField } from './prisma-fields.js';
import type { Args } from './prisma-types.js';

/** The `select`, `include` and `omit` of a query, widened, and how to take off a row what only they added. */
interface Widened {
  readonly shape: Args;
  strip(row: Args): void;
}

/** Has a query load these fields too, as it must the keys by which its rows are grouped. */
export function withPaths(shape: Args, fields: readonly PrismaField[]): Widened {
  const added: string[][] = [];
  const widen = (own: Args, [name = '', ...rest]: readonly string[], above: readonly string[]): Args => {
    if (!own.select && rest.length === 0) {
      // A field in the client's global `omit` cannot be detected here. `lacks` notices it in the loaded rows.
      const omit = own.omit as Args | undefined;
      if (!omit?.[name]) return own;
      added.push([...above, name]);
      return { ...own, omit: { ...omit, [name]: false } };
    }
    const clause = own.select ? 'select' : 'include';
    const chosen = (own[clause] as Args | undefined)?.[name];
    if (!chosen) added.push([...above, name]);
    const inner = chosen === true ? {} : ((chosen || { select: {} }) as Args);
    const choice = rest.length === 0 ? true : widen(inner, rest, [...above, name]);
    return { ...own, [clause]: { ...(own[clause] as Args), [name]: choice } };
  };
  return {
    shape: fields.reduce((own, { name }) => widen(own, name.split('.'), []), shape),
    strip(row) {
      for (const path of added) {
        const owner = path
          .slice(0, -1)
          .reduce<Args | undefined>((one, name) => one?.[name] as Args | undefined, row);
        delete owner?.[path.at(-1) as string];
      }
    },
  };
}

/** Whether a row lacks a field that its relations lead to, as it does one that the client omits everywhere. */
export function lacks(row: Args, { relations, leaf }: PrismaField): boolean {
  const owner = relations.reduce<Args | undefined>((one, { name }) => one?.[name] as Args | undefined, row);
  return Boolean(owner) && owner?.[leaf] === undefined;
}
