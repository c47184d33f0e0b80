import type { EntityMetadata } from 'typeorm';
import { isExcluded } from '../fields/exclusion.js';

type Member = Pick<EntityMetadata['relations'][number], 'propertyName' | 'embeddedMetadata'>;

/** Whether `@Exclude` covers a column or a relation: on itself, in a subclass, or on what it is embedded in. */
export function isExcludedMember(entity: EntityMetadata, member: Member): boolean {
  const { propertyName, embeddedMetadata: embedded } = member;
  if (!embedded)
    return [entity, ...entity.childEntityMetadatas].some(({ target }) => isExcluded(target, propertyName));
  const holder = { propertyName: embedded.propertyName, embeddedMetadata: embedded.parentEmbeddedMetadata };
  return isExcluded(embedded.type, propertyName) || isExcludedMember(entity, holder);
}
