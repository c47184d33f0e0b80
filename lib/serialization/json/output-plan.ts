import type { Type } from '@nestjs/common';
import { boundedCache } from '../../core/bounded-cache.js';
import { OutputRules, type PropertyRule } from '../output-rules.js';

const MAX_CACHED_KEYS = 1000;

const plans = new WeakMap<Type, OutputPlan | null>();

/** The properties that a class writes as JSON, worked out once for all its objects that have the same keys. */
export class OutputPlan {
  /** Whether the output may have a member of this name. */
  readonly shows = boundedCache(MAX_CACHED_KEYS, (name) => this.rules.shows(name));

  private readonly ruleOf = boundedCache(MAX_CACHED_KEYS, (key) => this.rules.ruleOf(key));
  private lastKeys: readonly string[] = [];
  private lastProperties: readonly PropertyRule[];

  private constructor(private readonly rules: OutputRules) {
    this.lastProperties = this.propertiesFor([]);
  }

  /** Null for a class that has none of class-transformer's decorators. */
  static of(type: Type | undefined): OutputPlan | null {
    if (typeof type !== 'function') return null;
    let plan = plans.get(type);
    if (plan === undefined) {
      const rules = type.prototype ? new OutputRules(type) : undefined;
      plans.set(type, (plan = rules?.changesProperties || rules?.namesTypes ? new OutputPlan(rules) : null));
    }
    return plan;
  }

  /** What this object writes, in order: its own properties, and then the other exposed ones. */
  propertiesOf(object: object): readonly PropertyRule[] {
    if (this.rules.excludesAll) return this.lastProperties;
    const keys = Object.keys(object);
    if (!areSame(keys, this.lastKeys)) {
      this.lastProperties = this.propertiesFor(keys);
      this.lastKeys = keys;
    }
    return this.lastProperties;
  }

  private propertiesFor(ownKeys: readonly string[]): PropertyRule[] {
    const properties: PropertyRule[] = [];
    for (const key of new Set([...ownKeys, ...this.rules.exposed])) {
      const rule = this.ruleOf(key);
      if (rule) properties.push(rule);
    }
    return properties;
  }
}

function areSame(keys: readonly string[], others: readonly string[]): boolean {
  if (keys.length !== others.length) return false;
  for (let index = 0; index < keys.length; index++) if (keys[index] !== others[index]) return false;
  return true;
}
