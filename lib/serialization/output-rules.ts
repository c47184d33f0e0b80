import type { Type } from '@nestjs/common';
import {
  type ExposeMetadata,
  TransformationType,
  type TransformMetadata,
  type TypeMetadata,
} from 'class-transformer';
import { lineageOf } from '../core/lineage.js';
import { transformerStorage } from '../models/transformer-storage.js';

const TO_PLAIN = TransformationType.CLASS_TO_PLAIN;

const storage = transformerStorage as typeof transformerStorage & {
  readonly _typeMetadatas: Map<unknown, unknown>;
  getExposedProperties(type: Type, direction: TransformationType): string[];
  getExcludedProperties(type: Type, direction: TransformationType): string[];
};

/** How one property is written. */
export interface PropertyRule {
  /** Its name in the class. */
  readonly key: string;
  /** Its name in the output. */
  readonly name: string;
  /** Whether it has an `@Expose`, which makes a method's result a value. */
  readonly hasExpose: boolean;
  readonly transforms: readonly TransformMetadata[];
  readonly typeMetadata: TypeMetadata | undefined;
}

/** What class-transformer's decorators say about the output of one class, with no group active. */
export class OutputRules {
  /** The properties that are written even where an object does not own them, such as getters. */
  readonly exposed: readonly string[];
  /** Whether the class itself has `@Exclude`, so that only `exposed` is written. */
  readonly excludesAll: boolean;
  /** Whether any `@Exclude`, `@Expose` or `@Transform` has a say. */
  readonly changesProperties: boolean;
  /** Whether any property has a `@Type`. */
  readonly namesTypes: boolean;

  private readonly excluded: readonly string[];

  constructor(private readonly type: Type) {
    const lineage = lineageOf(type);
    this.exposed = storage.getExposedProperties(type, TO_PLAIN);
    this.excluded = storage.getExcludedProperties(type, TO_PLAIN);
    this.excludesAll = storage.getStrategy(type) === 'excludeAll';
    this.changesProperties =
      this.excludesAll ||
      this.exposed.length + this.excluded.length > 0 ||
      lineage.some((owner) => storage._transformMetadatas.has(owner));
    this.namesTypes = lineage.some((owner) => storage._typeMetadatas.has(owner));
  }

  /** Null for a property that is hidden. It searches the metadata, so callers keep the result. */
  ruleOf(key: string): PropertyRule | null {
    const { type } = this;
    const expose = storage.findExposeMetadata(type, key);
    if (this.excluded.includes(key) || needsGroup(expose)) return null;
    if (this.excludesAll && !this.exposed.includes(key)) return null;
    return {
      key,
      name: expose?.options?.name ?? key,
      hasExpose: expose !== undefined,
      transforms: storage.findTransformMetadatas(type, key, TO_PLAIN).filter((one) => !needsGroup(one)),
      typeMetadata: storage.findTypeMetadata(type, key),
    };
  }

  /** Whether the output may have a member of this name. */
  shows(name: string): boolean {
    const nameOf = (key: string): string => storage.findExposeMetadata(this.type, key)?.options?.name ?? key;
    return this.ruleOf(this.exposed.find((key) => nameOf(key) === name) ?? name) !== null;
  }
}

/** A property's value for output: `own`, or its result if it is an exposed method, after the transforms. */
export function outputValue(
  { key, hasExpose, transforms }: PropertyRule,
  obj: object,
  own: unknown,
): unknown {
  let value: unknown = hasExpose && typeof own === 'function' ? own.call(obj) : own;
  for (const { transformFn } of transforms)
    value = transformFn({ value, key, obj, type: TO_PLAIN, options: {} });
  return value;
}

function needsGroup(metadata: Pick<ExposeMetadata, 'options'> | undefined): boolean {
  return Boolean(metadata?.options?.groups?.length);
}
