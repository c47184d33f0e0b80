import { PathTemplate } from '../platform/http/path-template.js';
import type { TestRequest } from './test-request.js';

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
  for (const template of paths.map((path) => new PathTemplate(path))) {
    const names = template.namesFor((name) => values.has(name));
    const takesAll = [...values.keys()].every((key) => names.includes(key));
    if (takesAll && (standIn || names.every((name) => values.has(name))))
      return template.write(
        new Map(names.map((name) => [name, String(values.get(name) ?? standIn?.(name))])),
      );
  }
  const given = [...values.keys()].join(', ') || 'nothing';
  throw new TypeError(
    `${actionName}: route must give the parameters of ${paths.join(' or ')}, but it gives ${given}.`,
  );
}
