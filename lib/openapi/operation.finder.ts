import type { ActionPlan } from '../core/action-plan.js';
import { httpMethodOf } from '../platform/nest/action-metadata.js';
import type { AppInspector } from '../platform/nest/app-inspector.js';
import { fillPath, parameterNamesOf } from '../platform/http/path-template.js';
import { selectorsOf } from '../selectors/action-selector.js';
import type { Document, Operation } from './document.js';
import { declaredOperationId, isExcluded } from './swagger-metadata.js';

/** One operation of the document, and the actions that answer it. */
export interface OperationSite {
  readonly path: string;
  readonly method: string;
  readonly routeParameters: readonly string[];
  readonly operation: Operation;
  /** Several where selectors choose among them. */
  readonly actions: readonly ActionPlan[];
}

const METHODS = ['get', 'put', 'post', 'delete', 'options', 'head', 'patch', 'trace', 'search', 'query'];

/** Matches by path and method, because an operation's id is the app's to choose. */
export function findOperations(inspector: AppInspector, document: Document): OperationSite[] {
  const prefixed = sitesIn(inspector, document, true);
  // The document does not say whether it was made with `ignoreGlobalPrefix`.
  const bare = sitesIn(inspector, document, false);
  return (bare.length > prefixed.length ? bare : prefixed).map((site) => ({
    ...site,
    actions: documentedAmong(site),
  }));
}

function sitesIn(inspector: AppInspector, { paths }: Document, withGlobalPrefix: boolean): OperationSite[] {
  const sites = new Map<string, OperationSite>();
  for (const action of inspector.actions.filter((one) => !isExcluded(one))) {
    const verb = httpMethodOf(action).toLowerCase();
    for (const route of new Set(inspector.pathsOf(action, withGlobalPrefix))) {
      const path = fillPath(route, (name) => `{${name}}`);
      for (const method of verb === 'all' ? METHODS : [verb]) {
        const operation = paths?.[path]?.[method] as Operation | undefined;
        if (!operation) continue;
        const key = `${method} ${path}`;
        const actions = [...(sites.get(key)?.actions ?? []), action];
        sites.set(key, { path, method, operation, actions, routeParameters: parameterNamesOf(route) });
      }
    }
  }
  return [...sites.values()];
}

/** Of handlers that differ by host or by a version outside the path, the document shows one: as a rule, the last. */
function documentedAmong({ actions, operation: { operationId = '' } }: OperationSite): readonly ActionPlan[] {
  if (actions.some((action) => selectorsOf(action).length > 0)) return actions;
  const named = actions.find(
    (action) =>
      declaredOperationId(action) === operationId ||
      `${operationId.replace('[', '_')}_`.startsWith(`${action.controller.name}_${action.methodName}_`),
  );
  return named ? [named] : actions.slice(-1);
}
