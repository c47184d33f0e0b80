import type { Type } from '@nestjs/common';
import type { TypePlanner } from '../../binding/plan/type.planner.js';
import type { ChoicePlan, ModelPlan, PropertyPlan, TypePlan } from '../../binding/plan/type-plan.js';
import { rulesOf } from '../../models/validation-metadata.js';
import type { Schema } from '../document.js';
import { isHiddenProperty, schemaOptionsOf } from '../swagger-metadata.js';
import { constrained, refuseAbsence } from './constraints.js';
import { scalarSchema } from './scalar-schema.js';
import type { SchemaCatalog } from './schema.catalog.js';
import { objectOf } from './subschemas.js';
import { withWrittenKeywords } from './written-keywords.js';
import { withPropertyHint, withRootHint } from './xml-hints.js';

/** Turns plans into schemas, under one set of validation groups. */
export class TypeDescriber {
  constructor(
    private readonly catalog: SchemaCatalog,
    private readonly planner: TypePlanner,
    private readonly groups: readonly string[],
  ) {}

  describe(plan: TypePlan): Schema {
    switch (plan.kind) {
      case 'scalar':
        return scalarSchema(plan.type);
      case 'list':
        return { type: 'array', items: this.describe(plan.item) };
      case 'map':
        return { type: 'object', additionalProperties: this.describe(plan.value) };
      case 'model':
        return this.describeModel(plan);
      case 'choice':
        return this.describeChoice(plan);
      default:
        // Only its binder knows how a custom type is written.
        return {};
    }
  }

  describeProperty({ type }: ModelPlan, property: PropertyPlan): { schema: Schema; required: boolean } {
    const rules = rulesOf(type, this.groups).get(property.property) ?? [];
    const [initial, again] = [initialValueOf(type, property), initialValueOf(type, property)];
    const isFixed = ['string', 'number', 'boolean'].includes(typeof initial) && initial === again;
    const schema = {
      ...constrained(this.describe(property.plan), rules),
      ...(isFixed && { default: initial }),
    };
    return {
      schema: withPropertyHint(withWrittenKeywords(schema, type, property.property), property),
      required: property.required || (initial === undefined && refuseAbsence(rules)),
    };
  }

  private describeModel(plan: ModelPlan): Schema {
    const { name = plan.type.name, description } = schemaOptionsOf(plan.type);
    const build = (): Schema => {
      const members = plan.properties
        .filter(({ sources, property }) => !sources && !isHiddenProperty(plan.type, property))
        .map((property) => ({ name: property.name, ...this.describeProperty(plan, property) }));
      const object = objectOf(
        Object.fromEntries(members.map((member) => [member.name, member.schema])),
        members.filter((member) => member.required).map((member) => member.name),
      );
      return withRootHint({ ...object, description }, plan.type);
    };
    // What `include` leaves of a class belongs to one action, and must not take the class's name.
    const isWhole = plan.type !== Object && this.planner.planWithoutBinder(plan.type, name) === plan;
    return isWhole ? this.catalog.define(plan, [name, ...this.groups].join('.'), build) : build();
  }

  private describeChoice({ options, discriminator }: ChoicePlan): Schema {
    const schemas = options.map((option) => this.describe(option));
    if (!discriminator) return schemas.length > 0 ? { anyOf: schemas } : {};
    const { member, names } = discriminator;
    const tag = (index: number): Schema =>
      objectOf({ [member.name]: { type: 'string', enum: [names[index]] } }, [member.name]);
    return { oneOf: schemas.map((schema, index) => ({ allOf: [schema, tag(index)] })) };
  }
}

/** What the property holds when nothing is sent for it. */
function initialValueOf(type: Type, { property }: PropertyPlan): unknown {
  try {
    return (new type() as Record<string, unknown>)[property];
  } catch {
    // A class that only its binder can construct.
    return undefined;
  }
}
