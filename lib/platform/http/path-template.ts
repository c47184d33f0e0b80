const FASTIFY_PATTERN = /\(\^[^)]+\)/g;
const TOKEN = /\\(.)|::|\[:\]|[:*]([$\p{ID_Continue}]+)|[{}]/gu;

/** Writes a route's path with something else for each parameter. Optional parts count as present. */
export function fillPath(path: string, fill: (name: string, isWildcard: boolean) => string): string {
  return path.replace(FASTIFY_PATTERN, '').replace(TOKEN, (token, escaped?: string, name?: string) => {
    if (name) return fill(name, token.startsWith('*'));
    return escaped ?? (token.includes(':') ? ':' : '');
  });
}

export function parameterNamesOf(path: string): string[] {
  return Array.from(path.matchAll(TOKEN)).flatMap(([, , name]) => name ?? []);
}
