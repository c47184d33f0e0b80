/** A class with its base classes, or a prototype with theirs, the oldest first. The language's own are left out. */
export function lineageOf<T extends object>(target: T): T[] {
  const lineage = [target];
  for (let parent = parentOf(target); parent; parent = parentOf(parent)) lineage.unshift(parent);
  return lineage;
}

function parentOf<T extends object>(target: T): T | undefined {
  const parent = Object.getPrototypeOf(target) as T | null;
  const isRoot = typeof parent === 'function' ? !('prototype' in parent) : parent === Object.prototype;
  return isRoot ? undefined : (parent ?? undefined);
}
