import { transformerStorage } from '../../models/transformer-storage.js';

/** Whether class-transformer may keep a property out of a response. A filter on it would give it away. */
export function isExcluded(type: unknown, property: string): boolean {
  if (typeof type !== 'function' || type === Object) return false;
  if (transformerStorage.findExcludeMetadata(type, property)) return true;
  const exposed = transformerStorage.findExposeMetadata(type, property)?.options;
  return exposed ? Boolean(exposed.groups?.length) : transformerStorage.getStrategy(type) === 'excludeAll';
}
