import { types } from 'node:util';
import type { BuilderOptions, ParserOptions } from 'xml2js';
import { loadXml2js } from './xml2js.loader.cjs';

type Branch = Record<string, unknown>;

/** Runs xml2js on text that is known to be well-formed. */
export function parseWithXml2js(text: string, options: ParserOptions): unknown {
  // A parser that is used again swallows errors, and xml2js adds to the list of processors that it is given.
  const parser = new (loadXml2js().Parser)({
    ...options,
    async: false,
    tagNameProcessors: [...(options.tagNameProcessors ?? [])],
  });
  const { explicitArray, charkey } = (parser as unknown as { options: ParserOptions }).options;
  // Its own version finds `constructor` and `toString` on the prototype, and puts those functions in the result.
  const assignOrPush = (branch: Branch, key: string, value: unknown): void => {
    if (key === charkey)
      throw new Error(`xml2js keeps text under "${key}", which is a name here. Set charkey.`);
    const isRepeat = Object.hasOwn(branch, key);
    const earlier = branch[key];
    if (isRepeat && Array.isArray(earlier)) return void earlier.push(value);
    const stored = isRepeat ? [earlier, value] : explicitArray ? [value] : value;
    Object.defineProperty(branch, key, {
      value: stored,
      writable: true,
      enumerable: true,
      configurable: true,
    });
  };

  let outcome: { error: Error | null; result: unknown } | undefined;
  Object.assign(parser, { assignOrPush }).parseString(text, (error, result: unknown) => {
    outcome ??= { error, result };
  });
  if (outcome?.error) throw outcome.error;
  return outcome?.result;
}

export function buildWithXml2js(object: object, { rootName, attrkey, charkey }: BuilderOptions): string {
  // xml2js would take an undefined option for a value.
  const names = Object.entries({ rootName, attrkey, charkey }).filter(([, name]) => name !== undefined);
  const options = { ...Object.fromEntries(names), headless: true, renderOpts: { pretty: false } };
  return new (loadXml2js().Builder)(options).buildObject(withDatesAsText(object));
}

/** xml2js writes a `Date` as an empty element. */
function withDatesAsText(value: unknown): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if (types.isDate(value)) return value.toISOString();
  if (Array.isArray(value)) return value.map(withDatesAsText);
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, withDatesAsText(item)]));
}
