import type { Form, FormField } from 'nestjs-mvc-kit';
import type { AppSetup, Call, Reply, TestApp } from '../support/app.js';
import { type ENGINES, withEngine } from '../results/engines.js';

export { ENGINES } from '../results/engines.js';

export const withViews = (engine: (typeof ENGINES)[number], more?: AppSetup['main']) =>
  withEngine(engine, more, import.meta.dirname);

/** Calls as one browser does, keeping the cookies that it is given. */
export function browserOf(app: TestApp): (path: string, call?: Call) => Promise<Reply> {
  const jar = new Map<string, string>();
  return async (path, call) => {
    const cookie = [...jar.values()].join('; ');
    const reply = await app.send(path, { ...call, headers: { ...(cookie && { cookie }), ...call?.headers } });
    for (const line of reply.headers['set-cookie'] ?? []) {
      const [name] = line.split('=', 1);
      if (/Max-Age=0/.test(line)) jar.delete(name!);
      else jar.set(name!, line.split(';', 1)[0]!);
    }
    return reply;
  };
}

export type Pair = [name: string, value: string];

/** What a browser would post for a form that is printed whole and left untouched. */
export function postedBy({ hidden, fields }: Pick<Form, 'hidden' | 'fields'>): Pair[] {
  return [...hidden.map(({ name, value }): Pair => [name, value]), ...Object.values(fields).flatMap(pairsOf)];
}

export function pairsOf(field: FormField): Pair[] {
  const { name, value, fields, items, options, checked } = field;
  if (fields || items) return (items ?? Object.values(fields!)).flatMap(pairsOf);
  if (options) return options.filter(({ selected }) => selected).map((option) => [name, option.value]);
  return checked === false || field.type === 'file' ? [] : [[name, value as string]];
}

export const encoded = (pairs: Pair[]): string => new URLSearchParams(pairs).toString();
