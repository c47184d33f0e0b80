import type { Refusal } from '../../models/types/scalar-type.js';
import { membersOfKey } from '../plan/keys.js';
import type { Member } from '../plan/type-plan.js';
import { type Input, type Item, postedObjectOf, type Shape } from './input.js';

/** Sources in different formats, best first, in which each property of a model does its own lookup. */
class LayeredInput implements Input {
  readonly hasMembers = true;

  constructor(
    private readonly best: Input,
    readonly layers: readonly Input[],
  ) {}

  get format(): Input['format'] {
    return this.best.format;
  }

  get value(): unknown {
    return this.best.value;
  }

  get isCultured(): boolean {
    return this.best.isCultured;
  }

  get source(): string | undefined {
    return this.best.source;
  }

  member(member: Member): Input | undefined {
    return layered(this.layers.flatMap((layer) => layer.member(member) ?? []));
  }

  items(repeated: boolean): readonly Item[] | undefined {
    return this.best.items(repeated);
  }

  entries(bare: boolean): readonly Item[] {
    return this.best.entries(bare);
  }

  raw(): unknown {
    return this.best.raw();
  }

  lazyRaw(): unknown {
    return postedObjectOf(this.best);
  }

  surplus(shape: Shape): Refusal | undefined {
    return this.best.surplus?.(shape);
  }
}

/** Combines inputs, highest priority first. If the first holds a value or a list, the others are ignored. */
export function layered(inputs: readonly Input[]): Input | undefined {
  const [best] = inputs;
  return inputs.length > 1 && best?.hasMembers ? new LayeredInput(best, inputs) : best;
}

/** A source that holds nothing but `input`, under `key`. It lists no keys of its own. */
export function placedAt(key: string, input: Input): Input {
  return membersOfKey(key).reduceRight<Input>(
    (inner, { folded }) => ({
      format: 'text',
      value: undefined,
      isCultured: false,
      hasMembers: true,
      member: (member) => (member.folded === folded ? inner : undefined),
      items: () => undefined,
      entries: () => [],
      raw: () => undefined,
    }),
    input,
  );
}

/** The separate inputs that `layered` combined. */
export function layersOf(input: Input): readonly Input[] {
  return input instanceof LayeredInput ? input.layers : [input];
}
