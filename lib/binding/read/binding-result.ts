import type { ModelPlan, PropertyPlan } from '../plan/type-plan.js';
import type { FieldPath } from './field-path.js';

/** What binding did to one model. Validation needs it for its keys, and `applyModel` to merge only what was sent. */
export interface BindingResult {
  readonly plan: ModelPlan;
  readonly path: FieldPath;
  /** The properties that got no value from the request. Listed this way round since it is the shorter list. */
  unbound?: PropertyPlan[];
  /** The properties whose values did not convert, with the value where JSON sent the wrong type. */
  refused?: Map<string, unknown>;
}

/** A constructor that returns its argument, so that a subclass adds its private fields to that object. */
class ExistingObject {
  constructor(object: object) {
    return object;
  }
}

/** Keeps the result in a private field of the model: as invisible as a WeakMap entry, at a fraction of the cost. */
class BoundModel extends ExistingObject {
  #result: BindingResult;

  constructor(model: object, result: BindingResult) {
    super(model);
    this.#result = result;
  }

  static resultOf(model: object): BindingResult | undefined {
    return #result in model ? model.#result : undefined;
  }
}

export function setBindingResult(model: object, result: BindingResult): void {
  new BoundModel(model, result);
}

/** Undefined for an object that binding did not make. */
export const bindingResultOf = BoundModel.resultOf;

/** The properties that were sent and bound. */
export function boundProperties({ plan, unbound }: BindingResult): PropertyPlan[] {
  return plan.properties.filter((property) => !unbound?.includes(property));
}
