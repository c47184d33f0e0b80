import type { Type } from '@nestjs/common';
import { type ExposeMetadata, TransformationType } from 'class-transformer';
import { lineageOf } from '../../core/lineage.js';
import { transformerStorage } from '../../models/transformer-storage.js';

const TO_PLAIN = TransformationType.CLASS_TO_PLAIN;

const storage = transformerStorage as typeof transformerStorage & {
  readonly _typeMetadatas: Map<unknown, unknown>;
  getExposedProperties(type: Type, direction: TransformationType): string[];
  getExcludedProperties(type: Type, direction: TransformationType): string[];
};

interface OutputField {
  readonly name: string;
  readonly value: unknown;
  /** What `@Type` declares. */
  readonly type: Type | undefined;
}

const rulesByType = new WeakMap<Type, OutputRules | null>();

/** What class-transformer's decorators say about the output of one class, with no group active. */
export class OutputRules {
  private readonly exposed: readonly string[];
  private readonly excluded: readonly string[];
  private readonly excludesAll: boolean;

  private constructor(private readonly type: Type) {
    this.exposed = storage.getExposedProperties(type, TO_PLAIN);
    this.excluded = storage.getExcludedProperties(type, TO_PLAIN);
    this.excludesAll = storage.getStrategy(type) === 'excludeAll';
  }

  /** Null for a class with no such decorator. */
  static of(type: Type | undefined): OutputRules | null {
    if (typeof type !== 'function' || !type.prototype) return null;
    let rules = rulesByType.get(type);
    if (rules === undefined) {
      const made = new OutputRules(type);
      rulesByType.set(type, (rules = made.hasAny ? made : null));
    }
    return rules;
  }

  fieldsOf(object: object): OutputField[] {
    const keys = new Set([...(this.excludesAll ? [] : Object.keys(object)), ...this.exposed]);
    return [...keys].flatMap((key) => this.fieldOf(object as Record<string, unknown>, key) ?? []);
  }

  /** Whether the output may have a member of this name. */
  shows(name: string): boolean {
    const exposeOf = (key: string): ExposeMetadata | undefined => storage.findExposeMetadata(this.type, key);
    const key = this.exposed.find((one) => (exposeOf(one)?.options?.name ?? one) === name);
    if (key === undefined && this.excludesAll) return false;
    return !this.excluded.includes(key ?? name) && !needsGroup(exposeOf(key ?? name));
  }

  private get hasAny(): boolean {
    const hasOthers = (owner: unknown): boolean =>
      storage._transformMetadatas.has(owner) || storage._typeMetadatas.has(owner);
    return (
      this.excludesAll ||
      this.exposed.length + this.excluded.length > 0 ||
      lineageOf(this.type).some(hasOthers)
    );
  }

  private fieldOf(obj: Record<string, unknown>, key: string): OutputField | undefined {
    const expose = storage.findExposeMetadata(this.type, key);
    if (this.excluded.includes(key) || needsGroup(expose)) return undefined;
    const own = obj[key];
    if (typeof own === 'function' && !expose) return undefined;
    const value = storage
      .findTransformMetadatas(this.type, key, TO_PLAIN)
      .filter((transform) => !needsGroup(transform))
      .reduce<unknown>(
        (value, { transformFn }) => transformFn({ value, key, obj, type: TO_PLAIN, options: {} }),
        typeof own === 'function' ? own.call(obj) : own,
      );
    const type = storage
      .findTypeMetadata(this.type, key)
      ?.typeFunction?.({ newObject: {}, object: obj, property: key });
    return { name: expose?.options?.name ?? key, value, type: type as Type | undefined };
  }
}

function needsGroup(metadata: Pick<ExposeMetadata, 'options'> | undefined): boolean {
  return Boolean(metadata?.options?.groups?.length);
}
