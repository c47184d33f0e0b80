import { NO_ANNOTATIONS } from '../../models/annotations.js';
import { Int } from '../../models/types/binding-type.js';
import { scalarTypeOf } from '../../models/types/scalar-types.js';
import { type JsonSchema, NATIVE_TYPE } from '../contracts/standard-schema.js';
import { distinguishedFrom, memberNamed } from './keys.js';
import { ANY, type ModelPlan, type PropertyPlan, type TypePlan } from './type-plan.js';

const SCALARS: Record<string, unknown> = {
  string: String,
  number: Number,
  integer: Int,
  boolean: Boolean,
  date: Date,
  bigint: BigInt,
};

/** Plans the conversion of posted text into the types of a JSON Schema. Validation is left to the schema. */
export class SchemaPlanner {
  private readonly models = new Map<JsonSchema, ModelPlan>();

  constructor(private readonly root: JsonSchema) {}

  get isNullable(): boolean {
    return this.blankValueOf(this.root, false) === null;
  }

  plan(given: JsonSchema | boolean | undefined = this.root): TypePlan {
    const options = this.optionsOf(given).filter((option) => option.type !== 'null');
    const plans = options.map((option) => this.planOne(option));
    if (plans.length < 2) return plans[0] ?? ANY;
    return { kind: 'choice', options: plans, schemas: options };
  }

  private planOne(schema: JsonSchema): TypePlan {
    const name = schema[NATIVE_TYPE] ?? String(schema.type);
    if (name === 'object') return this.planModel(schema);
    if (name === 'array') return { kind: 'list', item: this.plan(schema.items ?? true), isSet: false };
    const type = scalarTypeOf(SCALARS[name]);
    if (!type || schema.format === 'binary') return ANY;
    return { kind: 'scalar', type, acceptsJsonText: false, passesJson: !schema[NATIVE_TYPE] };
  }

  private planModel(schema: JsonSchema): ModelPlan {
    const known = this.models.get(schema);
    if (known) return known;
    const properties: PropertyPlan[] = [];
    const plan: ModelPlan & { rest?: TypePlan } = {
      kind: 'model',
      type: Object,
      properties,
      withheld: new Set(),
    };
    this.models.set(schema, plan);
    // Extra keys are passed on even under `additionalProperties: false`, so that a strict schema can refuse them.
    if (schema.additionalProperties !== undefined) plan.rest = this.plan(schema.additionalProperties);
    const names = Object.keys(schema.properties ?? {});
    for (const [name, property] of Object.entries(schema.properties ?? {})) {
      properties.push({
        ...memberNamed(name),
        isExact: distinguishedFrom(name, names).isExact,
        property: name,
        plan: this.plan(property),
        annotations: NO_ANNOTATIONS,
        required: false,
        allowMarkup: false,
        transforms: [],
        isTypeNamed: true,
        isExposed: false,
        blank: { value: this.blankValueOf(property, schema.required?.includes(name) ?? false) },
      });
    }
    return plan;
  }

  /** An empty field is null if that is allowed, else absent. Required text stays empty, to get its own message. */
  private blankValueOf(schema: JsonSchema, isRequired: boolean): unknown {
    const types = this.optionsOf(schema).map((option) => option[NATIVE_TYPE] ?? option.type);
    if (types.includes('null')) return null;
    return isRequired && types.includes('string') ? '' : undefined;
  }

  /** The alternatives that a schema allows, each with one `type` at most. */
  private optionsOf(schema: JsonSchema | boolean | undefined): JsonSchema[] {
    if (typeof schema !== 'object') return [];
    const { $ref, type, allOf, anyOf = schema.oneOf } = schema;
    if ($ref)
      return this.optionsOf($ref === '#' ? this.root : this.root.$defs?.[$ref.replace('#/$defs/', '')]);
    if (anyOf) return anyOf.flatMap((option) => this.optionsOf(option));
    if (allOf) return [allOf.flatMap((part) => this.optionsOf(part)).reduce(intersect, {})];
    if (Array.isArray(type)) return type.map((one) => ({ ...schema, type: one }));
    if (type !== undefined || !schema.enum) return [schema];
    return schema.enum.map((value) => ({ type: value === null ? 'null' : typeof value, const: value }));
  }
}

function intersect(left: JsonSchema, right: JsonSchema): JsonSchema {
  const required = [...(left.required ?? []), ...(right.required ?? [])];
  return { ...left, ...right, required, properties: { ...left.properties, ...right.properties } };
}
