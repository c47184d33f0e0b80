import { compile, type Key, type ParamData, parse, type PathFunction, type Token } from 'path-to-regexp';
import { escapeUrl } from '../../core/url-text.js';

/** A parameter with Fastify's regular expression, as in `:id(^\d+)`. */
const FASTIFY_CONSTRAINT = /(:\w+)\((?:\\.|\((?:\\.|[^()\\])*\)|[^()\\])*\)/g;
const TOKEN = /\\(.)|::|\[:\]|[:*]([$\p{ID_Continue}]+)|[{}]/gu;

/** Writes a route's path with something else for each parameter. Optional parts count as present. */
export function fillPath(path: string, fill: (name: string, isWildcard: boolean) => string): string {
  return path.replace(FASTIFY_CONSTRAINT, '$1').replace(TOKEN, (token, escaped?: string, name?: string) => {
    if (name) return fill(name, token.startsWith('*'));
    return escaped ?? (token.includes(':') ? ':' : '');
  });
}

export function parameterNamesOf(path: string): string[] {
  return Array.from(path.matchAll(TOKEN)).flatMap(([, , name]) => name ?? []);
}

/** A route's path, parsed so that URLs can be written from it. It takes Express 5's syntax and Fastify's. */
export class PathTemplate {
  private readonly tokens: readonly Token[];
  private readonly fill: PathFunction<ParamData>;
  private readonly wildcards = new Set<string>();

  constructor(readonly path: string) {
    const parsed = parse(inExpressSyntax(path), { encodePath: escapeUrl });
    this.tokens = parsed.tokens;
    this.fill = compile(parsed, { encode: encodeSegment });
    for (const { type, name } of parametersIn(this.tokens, () => true))
      if (type === 'wildcard') this.wildcards.add(name);
  }

  /** The parameters that a URL needs: the required ones, and those of each optional part that `has` can fill. */
  namesFor(has: (name: string) => boolean): string[] {
    return parametersIn(this.tokens, has).map(({ name }) => name);
  }

  /** The encoded path. A wildcard's value keeps its slashes. */
  write(values: ReadonlyMap<string, string>): string {
    const data: ParamData = Object.create(null);
    for (const [name, text] of values) data[name] = this.wildcards.has(name) ? text.split('/') : text;
    // A browser would read what follows two slashes as another host.
    return this.fill(data).replace(/^\/\//, '/%2F') || '/';
  }
}

function parametersIn(tokens: readonly Token[], has: (name: string) => boolean): Key[] {
  return tokens.flatMap((token) => {
    if (token.type !== 'group') return token.type === 'text' ? [] : [token];
    const inner = parametersIn(token.tokens, has);
    return inner.every(({ name }) => has(name)) ? inner : [];
  });
}

function inExpressSyntax(path: string): string {
  return path
    .replace(FASTIFY_CONSTRAINT, '$1')
    .replace(/\/:(\w+)\?/g, '{/:$1}')
    .replace(/::|\[:\]/g, '\\:')
    .replace(/\\.|[()[\]+?!]|\*(?![$_"\p{ID_Start}])/gu, (text) => {
      if (text === '*') return '{*path}';
      return text.length === 1 ? `\\${text}` : text;
    });
}

/** Unlike `encodeURIComponent`, it takes a lone surrogate, and leaves no quote that could end an attribute. */
function encodeSegment(text: string): string {
  return encodeURIComponent(Buffer.from(text).toString()).replaceAll("'", '%27');
}
