import type { Input, Member } from '../input/input.js';
import { descend, membersOfKey } from '../input/key-segments.js';
import { layered } from '../input/layered.input.js';
import { TextInput } from '../input/text.input.js';
import type { ListPlan, MapPlan, ModelPlan, TypePlan } from '../plan/type-plan.js';
import { readItems, readMap } from '../read/collection.reader.js';
import { FieldPath } from '../read/field-path.js';
import { readModel, wasPosted } from '../read/model.reader.js';
import { INVALID, type ReadContext } from '../read/read-context.js';
import { describe } from '../read/scalar.reader.js';
import { jsonTextOf } from '../read/structured-input.js';
import { Refusal } from '../../models/types/scalar-type.js';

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

  read(layers: readonly Input[], context: ReadContext): unknown {
    const { plan } = this;
    const named = this.find(layers);
    if (plan.kind === 'model') return this.readModel(plan, named, layers, context);
    if (plan.kind === 'list' || plan.kind === 'map') {
      const value = named ? context.read(plan, named, this.path) : this.readBare(plan, layers, context);
      return value ?? (this.settings.required ? this.missing(context) : emptyOf(plan));
    }
    const input = this.members.length > 0 ? named : layered(this.shaped(layers, context) ?? []);
    const value = input && context.read(plan, input, this.path);
    // A blank number or date is absent, so that the parameter's own default applies.
    const isAbsent =
      value === undefined || (value === null && plan.kind === 'scalar' && plan.type.name !== 'string');
    if (!isAbsent) return value;
    return this.settings.required ? this.missing(context) : undefined;
  }

  missing(context: ReadContext): typeof INVALID {
    return context.refuse(
      this.path,
      this.members.length > 0 ? 'is required' : 'has none of the expected values',
    );
  }

  private readModel(
    plan: ModelPlan,
    named: Input | undefined,
    layers: readonly Input[],
    context: ReadContext,
  ): unknown {
    let model: unknown;
    if (named && this.isPrefix(plan, named)) {
      model = context.read(plan, named, this.path) ?? readModel(plan, NOTHING, this.path, context);
    } else if (this.settings.prefixRequired && this.members.length > 0) {
      model = readModel(plan, NOTHING, this.path, context);
    } else {
      const shaped = this.shaped(layers, context);
      if (!shaped) return INVALID;
      const misfit = shaped.find((layer) => !layer.hasMembers && layer.format !== 'text');
      if (misfit && this.settings.ownsBody()) return refuseBody('an object', misfit, context);
      const usable = misfit ? shaped.filter((layer) => layer.hasMembers) : shaped;
      model = readModel(plan, layered(usable) ?? NOTHING, FieldPath.ROOT, context);
    }
    if (model !== INVALID && this.settings.required && !wasPosted(model as object)) this.missing(context);
    return model;
  }

  /** `?term=x` is the property of that name, not a prefix, when the parameter is called `term` too. */
  private isPrefix(plan: ModelPlan, named: Input): boolean {
    if (named.format !== 'xml' && named.hasMembers) return true;
    const folded = this.members.at(-1)?.folded;
    if (plan.properties.some((property) => property.folded === folded)) return false;
    return named.format !== 'text' || jsonTextOf(plan, named.value) !== undefined;
  }

  private readBare(plan: ListPlan | MapPlan, layers: readonly Input[], context: ReadContext): unknown {
    const isNamed = this.members.length > 0;
    if (isNamed && this.settings.prefixRequired) return undefined;
    for (const layer of this.shaped(layers, context) ?? []) {
      const isDocument = layer.format !== 'text';
      // A JSON array has no keys, so it cannot be meant for the arguments that share the body.
      const isForList = plan.kind === 'list' && layer.format === 'json';
      if (isDocument && !isForList && !this.settings.ownsBody()) continue;
      const items = context.scope.itemsOf(layer, false, FieldPath.ROOT);
      if (plan.kind === 'map') {
        const hasEntries = isDocument || layer.entries(!isNamed).length > 0;
        if (hasEntries) return readMap(plan, layer, FieldPath.ROOT, context, !isNamed);
      } else if (items && (isDocument || items.length > 0)) {
        return readItems(plan, items, FieldPath.ROOT, context);
      } else if (isDocument && !isNamed) {
        return refuseBody('a list', layer, context);
      }
    }
    return undefined;
  }

  /** The layers as this argument sees them. Undefined once a body that is meant for it has been refused. */
  private shaped(layers: readonly Input[], { scope }: ReadContext): readonly Input[] | undefined {
    if (!layers.some((layer) => layer.shapedAs)) return layers;
    const shaped = layers.map((layer) => layer.shapedAs?.(this.plan, this.members.length > 0) ?? layer);
    const refusal = shaped.find((layer) => layer instanceof Refusal);
    if (!refusal || !this.settings.ownsBody())
      return shaped.filter((layer): layer is Input => layer !== refusal);
    scope.modelState.addError('', `The body ${refusal.reason}`);
    return undefined;
  }
}

function refuseBody(expected: string, body: Input, { scope }: ReadContext): typeof INVALID {
  scope.modelState.addError('', `The body must be ${expected}, but ${describe(body.value)} was sent`);
  return INVALID;
}

export function emptyOf(plan: ListPlan | MapPlan): unknown {
  if (plan.kind === 'map') return new Map();
  return plan.isSet ? new Set() : [];
}
