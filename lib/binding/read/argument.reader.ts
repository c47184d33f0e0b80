import { Refusal } from '../../models/types/scalar-type.js';
import { descend, type Input } from '../input/input.js';
import { layered } from '../input/layered.input.js';
import { TextInput } from '../input/text.input.js';
import { membersOfKey } from '../plan/keys.js';
import type { ListPlan, MapPlan, Member, ModelPlan, TypePlan } from '../plan/type-plan.js';
import { readItems, readMap } from './collection.reader.js';
import { jsonTextOf } from './embedded-document.js';
import { FieldPath } from './field-path.js';
import { readModel, wasPosted } from './model.reader.js';
import { INVALID, type RequestBinding } from './request-binding.js';
import { describe } from './scalar.reader.js';

const NOTHING = new TextInput([]);

export interface ArgumentSettings {
  readonly name: string | undefined;
  readonly required?: boolean;
  readonly prefixRequired?: boolean;
  /** Whether a JSON or XML body as a whole is meant for this argument. */
  ownsBody(): boolean;
}

/** Reads a whole parameter: under its name if any key has that prefix, otherwise from bare keys. */
export class ArgumentReader {
  readonly path: FieldPath;

  private readonly members: readonly Member[];

  constructor(
    readonly plan: TypePlan,
    private readonly settings: ArgumentSettings,
  ) {
    this.path = FieldPath.named(settings.name);
    const members = membersOfKey(settings.name ?? '');
    this.members = members.map(({ name, folded }, index) => ({
      name,
      folded,
      plan: index === members.length - 1 ? plan : undefined,
    }));
  }

  /** What was posted under the argument's name. */
  find(layers: readonly Input[]): Input | undefined {
    if (this.members.length === 0) return undefined;
    if (layers.length === 1) return descend(layers[0], this.members);
    return layered(layers.flatMap((layer) => descend(layer, this.members) ?? []));
  }

  read(layers: readonly Input[], binding: RequestBinding): unknown {
    const { plan } = this;
    const named = this.find(layers);
    if (plan.kind === 'model') return this.readModel(plan, named, layers, binding);
    if (plan.kind === 'list' || plan.kind === 'map') {
      const value = named ? binding.read(plan, named, this.path) : this.readBare(plan, layers, binding);
      return value ?? (this.settings.required ? this.missing(binding) : emptyOf(plan));
    }
    const input = this.members.length > 0 ? named : layered(this.shaped(layers, binding) ?? []);
    const value = input && binding.read(plan, input, this.path);
    // A blank number or date is absent, so that the parameter's own default applies.
    const isAbsent =
      value === undefined || (value === null && plan.kind === 'scalar' && plan.type.name !== 'string');
    if (!isAbsent) return value;
    return this.settings.required ? this.missing(binding) : undefined;
  }

  missing(binding: RequestBinding): typeof INVALID {
    return binding.refuse(
      this.path,
      this.members.length > 0 ? 'is required' : 'has none of the expected values',
    );
  }

  private readModel(
    plan: ModelPlan,
    named: Input | undefined,
    layers: readonly Input[],
    binding: RequestBinding,
  ): unknown {
    let model: unknown;
    if (named && this.isPrefix(plan, named)) {
      model = binding.read(plan, named, this.path) ?? readModel(plan, NOTHING, this.path, binding);
    } else if (this.settings.prefixRequired && this.members.length > 0) {
      model = readModel(plan, NOTHING, this.path, binding);
    } else {
      const shaped = this.shaped(layers, binding);
      if (!shaped) return INVALID;
      const misfit = shaped.find((layer) => !layer.hasMembers && layer.format !== 'text');
      if (misfit && this.settings.ownsBody()) return refuseBody('an object', misfit, binding);
      const usable = misfit ? shaped.filter((layer) => layer.hasMembers) : shaped;
      model = readModel(plan, layered(usable) ?? NOTHING, FieldPath.ROOT, binding);
    }
    if (model !== INVALID && this.settings.required && !wasPosted(model as object)) this.missing(binding);
    return model;
  }

  /** `?term=x` is the property of that name, not a prefix, when the parameter is called `term` too. */
  private isPrefix(plan: ModelPlan, named: Input): boolean {
    if (named.format !== 'xml' && named.hasMembers) return true;
    const folded = this.members.at(-1)?.folded;
    if (plan.properties.some((property) => property.folded === folded)) return false;
    return named.format !== 'text' || jsonTextOf(plan, named.value) !== undefined;
  }

  private readBare(plan: ListPlan | MapPlan, layers: readonly Input[], binding: RequestBinding): unknown {
    const isNamed = this.members.length > 0;
    if (isNamed && this.settings.prefixRequired) return undefined;
    for (const layer of this.shaped(layers, binding) ?? []) {
      const isDocument = layer.format !== 'text';
      // A JSON array has no keys, so it cannot be meant for the arguments that share the body.
      const isForList = plan.kind === 'list' && layer.format === 'json';
      if (isDocument && !isForList && !this.settings.ownsBody()) continue;
      const items = binding.itemsOf(layer, false, FieldPath.ROOT);
      if (plan.kind === 'map') {
        const hasEntries = isDocument || layer.entries(!isNamed).length > 0;
        if (hasEntries) return readMap(plan, layer, FieldPath.ROOT, binding, !isNamed);
      } else if (items && (isDocument || items.length > 0)) {
        return readItems(plan, items, FieldPath.ROOT, binding);
      } else if (isDocument && !isNamed) {
        return refuseBody('a list', layer, binding);
      }
    }
    return undefined;
  }

  /** The layers as this argument sees them. Undefined once a body that is meant for it has been refused. */
  private shaped(layers: readonly Input[], binding: RequestBinding): readonly Input[] | undefined {
    if (!layers.some((layer) => layer.shapedAs)) return layers;
    const shaped = layers.map((layer) => layer.shapedAs?.(this.plan, this.members.length > 0) ?? layer);
    const refusal = shaped.find((layer) => layer instanceof Refusal);
    if (!refusal || !this.settings.ownsBody())
      return shaped.filter((layer): layer is Input => layer !== refusal);
    binding.modelState.addError('', `The body ${refusal.reason}`);
    return undefined;
  }
}

function refuseBody(expected: string, body: Input, binding: RequestBinding): typeof INVALID {
  binding.modelState.addError('', `The body must be ${expected}, but ${describe(body.value)} was sent`);
  return INVALID;
}

export function emptyOf(plan: ListPlan | MapPlan): unknown {
  if (plan.kind === 'map') return new Map();
  return plan.isSet ? new Set() : [];
}
