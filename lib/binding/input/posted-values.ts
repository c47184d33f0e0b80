import { checkKeyCharacters, checkValueCount } from '../../core/counts.js';
import type { Limits } from '../../core/limits.js';
import { type FormValue, textOf } from '../../platform/body/form-entry.js';
import type { BindingValues } from '../contracts/model-binder.js';
import { memberNamed, splitKey } from '../plan/keys.js';
import { type Input, listLengthOf } from './input.js';
import { JsonInput } from './json.input.js';
import { TextInput } from './text.input.js';

const MAX_KEY_DEPTH = 64;

// Caches the members on the way to a key. A binder runs for each row of a list, and would otherwise index the enclosing
// objects again each time.
const passedThrough = new WeakMap<Input, Map<string, Input | undefined>>();

export class PostedValues implements BindingValues {
  constructor(
    private readonly layers: readonly Input[],
    private readonly limits: Limits,
    private readonly onRead?: (key: string, text: string) => void,
  ) {}

  get(key: string): string | undefined {
    return this.getAll(key)[0];
  }

  getAll(key: string): string[] {
    const segments = splitKey(key);
    for (const layer of this.layers) {
      const texts = textsOf(find(layer, segments));
      for (const text of texts) this.onRead?.(key, text);
      if (texts.length > 0) return texts;
    }
    return [];
  }

  hasPrefix(prefix: string): boolean {
    const segments = splitKey(prefix);
    return this.layers.some((layer) => find(layer, segments));
  }

  keys(): string[] {
    const keys = this.layers.flatMap((layer) =>
      layer instanceof TextInput ? layer.keys() : this.spellOut(layer),
    );
    return [...new Set(keys)];
  }

  /**
   * Lists a JSON or XML document's keys as a form would write them. The form limits apply, because each key repeats its
   * parents' names, so together they can be far larger than the body.
   */
  private spellOut(root: Input): string[] {
    const keys: string[] = [];
    let characters = 0;
    const visit = (input: Input, key: string, depth: number): void => {
      checkValueCount(listLengthOf(input) ?? 0, this.limits);
      const children = input.hasMembers ? input.entries(true) : input.items(false);
      if (!children || depth > MAX_KEY_DEPTH) {
        checkValueCount(keys.push(key), this.limits);
        return checkKeyCharacters((characters += key.length), this.limits);
      }
      for (const { label, input: child } of children) {
        const isPlain = typeof label === 'string' && !/[.[]/.test(label);
        visit(child, isPlain ? `${key}${key && '.'}${label}` : `${key}[${label}]`, depth + 1);
      }
    };
    visit(root, '', 0);
    return keys;
  }
}

function find(layer: Input, segments: readonly string[]): Input | undefined {
  return segments.reduce<Input | undefined>(
    (input, segment, index) => input && (index < segments.length - 1 ? passThrough : childOf)(input, segment),
    layer,
  );
}

function passThrough(input: Input, segment: string): Input | undefined {
  if (input.format !== 'json') return childOf(input, segment);
  let children = passedThrough.get(input);
  if (!children) passedThrough.set(input, (children = new Map()));
  if (!children.has(segment)) children.set(segment, childOf(input, segment));
  return children.get(segment);
}

function childOf(input: Input, segment: string): Input | undefined {
  const member = input.member(memberNamed(segment));
  if (member || input.format === 'text') return member;
  const index = Number(segment);
  return input instanceof JsonInput ? input.item(index) : input.items(false)?.[index]?.input;
}

function textsOf(input: Input | undefined): string[] {
  if (input?.value === undefined) return [];
  const raw = input.raw();
  return (Array.isArray(raw) ? raw : [raw])
    .map((value) => (typeof value === 'object' ? textOf(value as FormValue) : String(value)))
    .filter((text) => text !== undefined);
}
