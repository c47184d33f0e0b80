import { type FormValue, textOf } from '../../platform/body/form-entry.js';
import { type Input, memberNamed } from './input.js';
import { splitKey } from './key-segments.js';
import { TextInput } from './text.input.js';

/** The request's values as text, by keys such as `lines[0].qty`. Keys ignore case, whatever the format. */
export interface BindingValues {
  /** The first value of a key. */
  get(key: string): string | undefined;
  /** Every value of a key, from the first source that has it. */
  getAll(key: string): string[];
  /** Whether some key is the prefix, or continues it with `.` or `[`. */
  hasPrefix(prefix: string): boolean;
  /** Every key, once. */
  keys(): string[];
}

const MAX_KEY_DEPTH = 64;

export class PostedValues implements BindingValues {
  constructor(
    private readonly layers: readonly Input[],
    private readonly onRead?: (key: string, text: string) => void,
  ) {}

  get(key: string): string | undefined {
    return this.getAll(key)[0];
  }

  getAll(key: string): string[] {
    const texts = this.find(key)
      .map(textsOf)
      .find((found) => found.length > 0);
    for (const text of texts ?? []) this.onRead?.(key, text);
    return texts ?? [];
  }

  hasPrefix(prefix: string): boolean {
    return this.find(prefix).length > 0;
  }

  keys(): string[] {
    const keys = this.layers.flatMap((layer) =>
      layer instanceof TextInput ? layer.keys() : keysOf(layer, '', 0),
    );
    return [...new Set(keys)];
  }

  private find(key: string): Input[] {
    const segments = splitKey(key);
    return this.layers.flatMap((layer) => segments.reduce(childOf, layer) ?? []);
  }
}

function childOf(input: Input | undefined, segment: string): Input | undefined {
  const member = input?.member(memberNamed(segment));
  return member ?? (input?.format === 'text' ? undefined : input?.items(false)?.[Number(segment)]?.input);
}

function textsOf(input: Input): string[] {
  const raw = input.value === undefined ? [] : [input.raw()].flat();
  return raw.flatMap((value) =>
    typeof value === 'object' ? (textOf(value as FormValue) ?? []) : String(value),
  );
}

function keysOf(input: Input, key: string, depth: number): string[] {
  const children = input.hasMembers ? input.entries(true) : input.items(false);
  if (!children || depth > MAX_KEY_DEPTH) return [key];
  return children.flatMap(({ label, input: child }) => {
    const isPlain = typeof label === 'string' && !/[.[]/.test(label);
    return keysOf(child, isPlain ? `${key}${key && '.'}${label}` : `${key}[${label}]`, depth + 1);
  });
}
