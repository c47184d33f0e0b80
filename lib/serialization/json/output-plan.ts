import type { Type } from '@nestjs/common';
import { boundedCache } from '../../core/bounded-cache.js';
import { OutputRules, type PropertyRule } from '../output-rules.js';
import { generatedCopier, loopingCopier, type PropertyCopier } from './property-copier.js';

/** The objects that have these keys, in this order. */
interface Layout {
  readonly keys: readonly string[];
  readonly copy: PropertyCopier;
}

const MAX_CACHED_KEYS = 1000;
const MAX_GENERATED_KEYS = 1000;

const plans = new WeakMap<Type, OutputPlan | null>();

/** The properties that a class writes as JSON, worked out once for all its objects that have the same keys. */
export class OutputPlan {
  /** Whether the output may have a member of this name. */
  readonly shows = boundedCache(MAX_CACHED_KEYS, (name) => this.rules.shows(name));

  private readonly ruleOf = boundedCache(MAX_CACHED_KEYS, (key) => this.rules.ruleOf(key));
  private first?: Layout;
  private last?: Layout;

  private constructor(private readonly rules: OutputRules) {}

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

  /** Only the first layout gets a generated function, since a client may choose the keys and compiling is slow. */
  copierFor(object: object): PropertyCopier {
    const keys = this.rules.excludesAll ? [] : Object.keys(object);
    this.first ??= this.firstLayout(keys);
    if (areSame(keys, this.first.keys)) return this.first.copy;
    if (!this.last || !areSame(keys, this.last.keys))
      this.last = { keys, copy: loopingCopier(this.propertiesFor(keys)) };
    return this.last.copy;
  }

  private firstLayout(keys: readonly string[]): Layout {
    const properties = this.propertiesFor(keys);
    const generated = keys.length <= MAX_GENERATED_KEYS ? generatedCopier(properties) : undefined;
    return { keys, copy: generated ?? loopingCopier(properties) };
  }

  /** What an object writes, in order: its own properties, and then the other exposed ones. */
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
