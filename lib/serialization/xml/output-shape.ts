import type { Type } from '@nestjs/common';
import { boundedCache } from '../../core/bounded-cache.js';
import { lineageOf } from '../../core/lineage.js';
import { BIND_PROPERTY, type BindPropertyOptions } from '../../models/bind-property.decorator.js';
import { annotationsOf } from '../../models/annotations.js';
import { inferType } from '../../models/type-inference.js';
import { type TypeDescriptor, unwrapType } from '../../models/types/binding-type.js';
import { rulesOf } from '../../models/validation-metadata.js';
import {
  baseSubtypeOf,
  type Discriminator,
  mappingOf,
  type Subtype,
  type XmlMapping,
} from '../../models/xml-mapping.js';
import { OutputRules, outputValue } from '../output-rules.js';

const MAX_CACHED_KEYS = 1000;

/** One value to write, and how. */
export interface OutputField {
  readonly name: string;
  readonly value: unknown;
  readonly mapping?: XmlMapping;
  /** The declared type of the value, or of its items. A class's decorators hold for a plain object in its place. */
  readonly type?: unknown;
  readonly isDeclaredList?: boolean;
  readonly discriminator?: Discriminator;
  /** The subtype that needs no `xsi:type`. */
  readonly baseSubtype?: Subtype;
}

type FieldReader = (owner: Record<string, unknown>) => OutputField;

const shapes = new WeakMap<Type, OutputShape>();

/** What a class writes: the properties that `instanceToPlain` would give, under the names that bind. */
export class OutputShape {
  /** Whether class-transformer's decorators or ours have a say in what is written. */
  readonly hasOutputRules: boolean;

  private readonly declared: readonly string[];
  private readonly rules: OutputRules;
  private readonly readerFor = boundedCache(MAX_CACHED_KEYS, (key) => this.readerOf(key));

  private constructor(private readonly type: Type) {
    this.declared = [...new Set(lineageOf(type).flatMap((owner) => [...rulesOf(owner).keys()]))];
    this.rules = new OutputRules(type);
    this.hasOutputRules = this.rules.changesProperties;
  }

  static of(type: Type): OutputShape {
    let shape = shapes.get(type);
    if (!shape) shapes.set(type, (shape = new OutputShape(type)));
    return shape;
  }

  get isDecorated(): boolean {
    return this.hasOutputRules || this.declared.length > 0;
  }

  fieldsOf(object: object): OutputField[] {
    const owner = object as Record<string, unknown>;
    return this.keysOf(object).flatMap((key) => this.readerFor(key)?.(owner) ?? []);
  }

  /** A schema fixes the order, so declared properties keep theirs in whatever order they were assigned. */
  private keysOf(object: object): string[] {
    const declared = this.declared.filter((key) => key in object);
    const keys = new Set([...Object.keys(object), ...declared, ...this.rules.exposed]);
    let next = 0;
    return Array.from(keys, (key) => (declared.includes(key) ? (declared[next++] as string) : key));
  }

  private readerOf(key: string): FieldReader | undefined {
    const { type } = this;
    const rule = this.rules.ruleOf(key);
    if (!rule) return undefined;

    const annotations = annotationsOf(type, key);
    const mapping = mappingOf({ annotations });
    const bind = annotations.get(BIND_PROPERTY) as BindPropertyOptions | undefined;
    const name = mapping?.name ?? bind?.name ?? rule.name;
    const metadata = rule.typeMetadata;
    const named = metadata?.typeFunction?.length === 0 ? (metadata.typeFunction() as Type) : undefined;
    const designType: unknown = Reflect.getMetadata('design:type', type.prototype, key);
    const declared = unwrapType(bind?.type ?? inferType(rulesOf(type).get(key) ?? [], designType, named));
    const itemType = itemTypeOf(declared);
    const field = {
      name,
      mapping,
      // A property that never binds has no need to read its numbers back.
      type: itemType === Number && !this.declared.includes(key) ? undefined : itemType,
      isDeclaredList: designType === Array || ['array', 'set'].includes((declared as TypeDescriptor).kind),
      discriminator: metadata?.options?.discriminator,
      baseSubtype: metadata && baseSubtypeOf(metadata),
    };
    return (owner) => ({ ...field, value: outputValue(rule, owner, owner[key]) });
  }
}

/** The type itself or, for a collection, that of its innermost items. */
function itemTypeOf(wrapped: unknown): unknown {
  const type = unwrapType(wrapped) as TypeDescriptor | undefined;
  if (type?.kind === 'map') return itemTypeOf(type.value);
  return type?.kind === 'array' || type?.kind === 'set' ? itemTypeOf(type.item) : type;
}
