import type { Type } from '@nestjs/common';
import { getMetadataStorage, type MetadataStorage } from 'class-validator';
import { lineageOf } from '../../core/lineage.js';

/** What one class-validator decorator recorded. */
export type Rule = ReturnType<MetadataStorage['getTargetValidationMetadatas']>[number];

/** A class's rules by property, in class-validator's order. With no groups, all of them. */
export function rulesOf(type: Type, groups?: readonly string[]): Map<string, Rule[]> {
  const rules = storageFor(type).getTargetValidationMetadatas(type, '', false, false, groups && [...groups]);
  const byProperty = new Map<string, Rule[]>();
  for (const rule of rules)
    byProperty.set(rule.propertyName, [...(byProperty.get(rule.propertyName) ?? []), rule]);
  return byProperty;
}

/** class-validator tests every class in the app for being an ancestor. This view shows it only the real ones. */
function storageFor(type: Type): MetadataStorage {
  const storage = getMetadataStorage();
  const all = (storage as unknown as { validationMetadatas: unknown }).validationMetadatas;
  if (!(all instanceof Map)) return storage;
  const own = lineageOf(type).filter((owner) => all.has(owner));
  const value = new Map(own.map((owner) => [owner, all.get(owner) as unknown]));
  return Object.create(storage, { validationMetadatas: { value } }) as MetadataStorage;
}
