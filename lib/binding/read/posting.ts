import type { ModelPlan, PropertyPlan } from '../plan/type-plan.js';
import type { FieldPath } from './field-path.js';

/** How one model was posted: what validation needs for its keys, and `applyModel` to merge it. */
export interface Posting {
  readonly plan: ModelPlan;
  readonly path: FieldPath;
  /** The properties that got no value from the request. Listed this way round since it is the shorter list. */
  unbound?: PropertyPlan[];
  /** The last validation that has been here. */
  validatedBy?: number;
  /** The properties whose values did not convert, with the value where JSON sent the wrong type. */
  refused?: Map<string, unknown>;
}

class Identity {
  constructor(object: object) {
    return object;
  }
}

/** A private field added to the model itself: as invisible as a WeakMap entry, at a fraction of the cost. */
class Stamp extends Identity {
  #posting: Posting;

  constructor(model: object, posting: Posting) {
    super(model);
    this.#posting = posting;
  }

  static read(model: object): Posting | undefined {
    return #posting in model ? model.#posting : undefined;
  }
}

export function recordPosting(model: object, posting: Posting): void {
  new Stamp(model, posting);
}

/** Undefined for an object that binding did not make. */
export function postingOf(model: object): Posting | undefined {
  return Stamp.read(model);
}

/** The properties that were sent and bound. */
export function boundProperties({ plan, unbound }: Posting): PropertyPlan[] {
  return plan.properties.filter((property) => !unbound?.includes(property));
}
