import type { Type } from '@nestjs/common';
import * as classValidator from 'class-validator';
import { getMetadataStorage, type MetadataStorage } from 'class-validator';
import { lineageOf } from '../core/lineage.js';

/** What one class-validator decorator recorded. */
export type Rule = ReturnType<MetadataStorage['getTargetValidationMetadatas']>[number];

// class-validator exports each rule's name as a constant.
const BUILT_IN_NAMES = new Set<unknown>(Object.values(classValidator));

/** Whether a rule of this name is one of class-validator's own. */
export function isBuiltInRule(name: string | undefined): boolean {
  return name !== undefined && BUILT_IN_NAMES.has(name);
}

/** A class's rules by property, in class-validator's order. With no groups, all of them. */
export function rulesOf(type: Type, groups?: readonly string[]): Map<string, Rule[]> {
  const byProperty = new Map<string, Rule[]>();
  for (const rule of allRulesOf(type, groups)) {
    const earlier = byProperty.get(rule.propertyName);
    if (earlier) earlier.push(rule);
    else byProperty.set(rule.propertyName, [rule]);
  }
  return byProperty;
}

function allRulesOf(type: Type, groups: readonly string[] | undefined): readonly Rule[] {
  const select = (storage: MetadataStorage): Rule[] =>
    storage.getTargetValidationMetadatas(type, '', false, false, groups && [...groups]);
  const storage = getMetadataStorage();
  const byClass = (storage as unknown as { validationMetadatas: unknown }).validationMetadatas;
  if (!(byClass instanceof Map)) return select(storage);

  const owners = lineageOf(type).filter((owner) => byClass.has(owner));
  if (!groups && owners.length === 1 && owners[0] === type) return byClass.get(type) as Rule[];
  // class-validator searches every class in the app for ancestors. For speed, give it a storage with only the real
  // ones.
  const value = new Map(owners.map((owner) => [owner, byClass.get(owner) as unknown]));
  return select(Object.create(storage, { validationMetadatas: { value } }) as MetadataStorage);
}
