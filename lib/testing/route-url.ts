import { fillPath, parameterNamesOf } from '../platform/http/path-template.js';
import type { TestRequest } from './test-request.js';

const INNERMOST_OPTIONAL = /\{[^{}]*\}|\/:\w+\?/;

/**
 * The first of an action's paths that takes exactly these values. `standIn` supplies those that a test with
 * ready arguments has no reason to give.
 */
export function routeUrl(
  actionName: string,
  paths: readonly string[],
  route: TestRequest['route'] = {},
  standIn?: (name: string) => string,
): string {
  const values = new Map(Object.entries(route).filter(([, value]) => value !== undefined));
  const path = paths
    .map((one) => withoutUnusedParts(one, values))
    .find((one) => {
      const names = parameterNamesOf(one);
      return (
        [...values.keys()].every((key) => names.includes(key)) &&
        (standIn ?? names.every((name) => values.has(name)))
      );
    });
  if (path === undefined) {
    const given = [...values.keys()].join(', ') || 'nothing';
    throw new TypeError(
      `${actionName}: route must give the parameters of ${paths.join(' or ')}, but it gives ${given}.`,
    );
  }
  const url = fillPath(path, (name, isWildcard) => {
    const text = encodeURIComponent(String(values.get(name) ?? standIn?.(name)));
    return isWildcard ? text.replaceAll('%2F', '/') : text;
  });
  return url.replace(/[^!-~]+/g, encodeURIComponent) || '/';
}

function withoutUnusedParts(path: string, values: ReadonlyMap<string, unknown>): string {
  const settled = path.replace(INNERMOST_OPTIONAL, (part) =>
    parameterNamesOf(part).every((name) => values.has(name)) ? part.replace(/[{}?]/g, '') : '',
  );
  return settled === path ? path : withoutUnusedParts(settled, values);
}
