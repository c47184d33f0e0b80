import type { ValidatorConstraintInterface } from 'class-validator';
import {
  type Builder,
  type BuiltChecks,
  GIVES_UP,
  isEmptyList,
  listBuilder,
  modelBuilder,
  UNUSUAL,
} from '../../models/model-builder.js';
import { Refusal } from '../../models/types/scalar-type.js';
import { JsonInput } from '../input/json.input.js';
import type { ModelPlan, PropertyPlan, ScalarPlan, TypePlan } from '../plan/type-plan.js';
import { setBindingResult } from '../read/binding-result.js';
import { FieldPath } from '../read/field-path.js';
import { isEmptyValue, noCounts, type RequestBinding } from '../read/request-binding.js';
import { convertScalar } from '../read/scalar.reader.js';
import type { PropertyChecks } from './constraint-check.js';
import type { ValidationPlanner } from './validation.planner.js';

interface Place {
  readonly binding: RequestBinding;
  /** That of the nearest model or list. */
  readonly path: FieldPath;
}

const AS_JSON = new JsonInput(undefined);

/**
 * Reads and validates ordinary JSON in one pass, with a generated function for each model. It gives exactly what the
 * readers and the validator would, or else `UNUSUAL`.
 */
export class JsonBuilder {
  private readonly builders = new Map<ModelPlan, Builder<Place>>();

  constructor(private readonly validation: ValidationPlanner) {}

  build(plan: ModelPlan, json: unknown, binding: RequestBinding): unknown {
    const model = this.builderOf(plan)(json, { binding, path: FieldPath.ROOT });
    if (model === UNUSUAL) binding.counts = noCounts();
    return model;
  }

  private builderOf(plan: ModelPlan): Builder<Place> {
    let builder = this.builders.get(plan);
    if (!builder) this.builders.set(plan, (builder = this.planModel(plan)));
    return builder;
  }

  private planModel(plan: ModelPlan): Builder<Place> {
    const { properties: checks, isDelegated } = this.validation.checksOf(plan.type);
    if (isDelegated || plan.rest || !plan.properties.every(isOrdinary) || !checks.every(isBuiltIn))
      return GIVES_UP;
    const nested = new Set(checks.filter((one) => one.nestedRule).map(({ property }) => property));
    const build = modelBuilder<Place>({
      type: plan.type,
      keepsSentOrder: false,
      properties: plan.properties.map((one) => ({
        name: one.name,
        property: one.property,
        build:
          one.transforms.length > 0 || (nested.has(one.property) && !holdsModels(one.plan))
            ? GIVES_UP
            : this.planProperty(one),
      })),
      checks: checks.map((one) => checksOf(one, plan)),
      finish(model, absent, { path }) {
        const unbound = absent?.map((position) => plan.properties[position] as PropertyPlan);
        setBindingResult(model, { plan, path, unbound, refused: undefined });
      },
    });
    const required = plan.properties.filter((one) => one.required).map(({ name }) => name);
    return (sent, place) => {
      const { counts, limits } = place.binding;
      const isObject = typeof sent === 'object' && sent !== null && !Array.isArray(sent);
      if (!isObject || place.path.depth >= limits.depth || ++counts.models > limits.values) return UNUSUAL;
      for (const name of required) if (isEmptyValue((sent as Record<string, unknown>)[name])) return UNUSUAL;
      return build(sent, place);
    };
  }

  private planProperty({ plan, name, label, blank }: PropertyPlan): Builder<Place> {
    const build = this.planValue(plan);
    const isSimple = plan.kind === 'scalar';
    return (sent, place) => {
      if (sent === null) return blank || !hasRoomForValue(place.binding) ? UNUSUAL : null;
      return build(
        sent,
        isSimple ? place : { binding: place.binding, path: place.path.property(name, label) },
      );
    };
  }

  private planValue(plan: TypePlan): Builder<Place> {
    if (plan.kind === 'scalar') return (sent, { binding }) => buildScalar(plan, sent, binding);
    if (plan.kind === 'model') {
      // Planned on first use, since a model may lead back to itself.
      let build: Builder<Place> | undefined;
      return (sent, place) => (build ??= this.builderOf(plan))(sent, place);
    }
    if (plan.kind !== 'list' || plan.isSet) return GIVES_UP;
    return listBuilder(this.planValue(plan.item), ({ binding, path }, index) =>
      index < binding.limits.collectionItems ? { binding, path: path.item(index) } : undefined,
    );
  }
}

function buildScalar(plan: ScalarPlan, sent: unknown, binding: RequestBinding): unknown {
  if (typeof sent === 'object' || !hasRoomForValue(binding)) return UNUSUAL;
  const value = convertScalar(plan, sent, AS_JSON, binding);
  return value === null || value instanceof Refusal ? UNUSUAL : value;
}

function hasRoomForValue({ counts, limits }: RequestBinding): boolean {
  return ++counts.values <= limits.values;
}

/** Whether the fast path can build a property. It cannot if the property may bind even when the JSON lacks its name. */
function isOrdinary({ sources, path, transforms, alternatives, isExposed }: PropertyPlan): boolean {
  return !sources && !path && !alternatives && !(isExposed && transforms.length > 0);
}

function holdsModels(plan: TypePlan): boolean {
  return plan.kind === 'list' ? holdsModels(plan.item) : plan.kind === 'model';
}

function isBuiltIn({ hasOwnCondition, checks }: PropertyChecks): boolean {
  return !hasOwnCondition && checks.every((check) => check.builtInConstraint);
}

function checksOf(
  { property, conditions, checks, descends, nestedRule }: PropertyChecks,
  plan: ModelPlan,
): BuiltChecks {
  const isSet = (_model: object, value: unknown): boolean => value !== undefined;
  const isSettled = (value: unknown): boolean =>
    isEmptyList(value) || (!nestedRule && (typeof value !== 'object' || !value));
  return {
    property,
    conditions: plan.withheld.has(property) ? [isSet, ...conditions] : conditions,
    checks: checks.map((check) => ({
      rule: check.rule,
      constraint: check.builtInConstraint as ValidatorConstraintInterface,
    })),
    isSettled: descends ? isSettled : undefined,
  };
}
