import { generateFunction } from '../../core/generated-function.js';
import type { PropertyRule } from '../output-rules.js';

export type Data = Record<string, unknown>;

/** Gives what is written for a property. `own` is the value that the object holds. */
export type ValueWriter = (rule: PropertyRule, object: Data, own: unknown) => unknown;

/** Copies a fixed list of an object's properties to plain data. Methods are left out unless they are exposed. */
export type PropertyCopier = (object: Data, write: ValueWriter) => Data;

export function loopingCopier(properties: readonly PropertyRule[]): PropertyCopier {
  return (object, write) => {
    const data: Data = {};
    for (const rule of properties) {
      const own = object[rule.key];
      if (rule.hasExpose || typeof own !== 'function') put(data, rule.name, write(rule, object, own));
    }
    return data;
  };
}

/** The same loop, written out as a function of its own. Undefined where that cannot be done. */
export function generatedCopier(properties: readonly PropertyRule[]): PropertyCopier | undefined {
  if (properties.some(({ name }) => name === '__proto__')) return undefined;
  return generateFunction(($) => {
    const statements = properties.map((rule) => {
      const isKeptAsItIs =
        rule.transforms.length === 0 &&
        "typeof own === 'string' || typeof own === 'number' || typeof own === 'boolean'";
      return `
        own = object[${$(rule.key)}];
        if (${rule.hasExpose} || typeof own !== 'function')
          data[${$(rule.name)}] = (${isKeptAsItIs}) ? own : write(${$(rule)}, object, own);`;
    });
    return `(object, write) => {
      const data = {};
      let own;
      ${statements.join('')}
      return data;
    }`;
  });
}

export function put(data: Data, name: string, value: unknown): void {
  // Assigning that one would set the prototype.
  if (name !== '__proto__') data[name] = value;
  else Object.defineProperty(data, name, { value, enumerable: true, writable: true, configurable: true });
}
