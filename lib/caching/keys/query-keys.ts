import type { PlannedArgument } from '../../binding/arguments/argument-plan.js';
import { modelsIn, type TypePlan } from '../../binding/plan/type-plan.js';

/** Says whether a query key, once decoded, belongs in the cache key. */
export type QueryKeyTest = (key: string) => boolean;

const EVERY_KEY: QueryKeyTest = () => true;

/** `filter` for `Filter[0].name`. */
export function rootOf(key: string): string {
  return /[^.[\]]+/.exec(key)?.[0].toLowerCase() ?? '';
}

/**
 * The keys that `varyByQuery` covers. A name that is an argument's covers every key that the argument binds from:
 * the model `filter` reads `?name=rope` as well as `?filter.name=rope`.
 */
export function queryKeysOf(varyByQuery: readonly string[], args: readonly PlannedArgument[]): QueryKeyTest {
  if (varyByQuery.includes('*')) return EVERY_KEY;
  const roots = new Set(varyByQuery.map(rootOf));
  const tests = args.flatMap(({ declaration: { name }, plan }) =>
    name && roots.has(rootOf(name)) && plan.sources.includes('query') ? [bareKeysOf(name, plan.type)] : [],
  );
  return (key) => roots.has(rootOf(key)) || tests.some((test) => test(key));
}

function bareKeysOf(name: string, type: TypePlan | undefined): QueryKeyTest {
  // A binder of the app's may read any key, and so may a schema that takes unknown ones.
  if (!type || type.kind === 'custom' || (type.kind === 'model' && type.rest)) return EVERY_KEY;
  const models = [...modelsIn(type)];
  if (models.some(({ properties }) => properties.some(({ plan }) => plan.kind === 'custom')))
    return EVERY_KEY;
  // At any depth, a property with a source of its own is also looked for without a prefix.
  const properties = models.flatMap((model) =>
    model.properties.filter(({ sources }) => model === type || sources),
  );
  const roots = new Set(properties.map((property) => rootOf(property.name)));
  if (type.kind !== 'list' && type.kind !== 'map') return (key) => roots.has(rootOf(key));
  // Collections also bind from `[0]=a`, `index=x&[x]=a` and, with `@BindDictionary`, `qty_12=5`.
  roots.add('index');
  const prefix = name.toLowerCase();
  return (key) =>
    roots.has(rootOf(key)) ||
    key.startsWith('[') ||
    (type.kind === 'map' && key.toLowerCase().startsWith(prefix));
}
