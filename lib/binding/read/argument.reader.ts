import { Refusal } from '../../models/types/scalar-type.js';
import { descend, type Input, isBlank } from '../input/input.js';
import { layered } from '../input/layered.input.js';
import { TextInput } from '../input/text.input.js';
import { distinguishedFrom, membersOfKey, splitKey } from '../plan/keys.js';
import type { ListPlan, MapPlan, Member, ModelPlan, TypePlan } from '../plan/type-plan.js';
import { emptyOf, readItems, readMap } from './collection.reader.js';
import { embeddedFormat } from './embedded-document.js';
import { FieldPath } from './field-path.js';
import { readModel, readNestedModel, wasPosted } from './model.reader.js';
import { find } from './property-lookup.js';
import { INVALID, type RequestBinding } from './request-binding.js';
import { describe } from './scalar.reader.js';

const NOTHING = new TextInput([]);

export interface ArgumentSettings {
  readonly name: string | undefined;
  readonly required?: boolean;
  readonly prefixRequired?: boolean;
  /** The names of the action's other arguments, whose keys are not this one's. */
  readonly otherNames?: readonly string[];
  /** Whether a JSON or XML body as a whole is meant for this argument. */
  ownsBody(): boolean;
}

/** Reads a whole parameter: under its name if any key has that prefix, otherwise from bare keys. */
export class ArgumentReader {
  readonly path: FieldPath;

  private readonly members: readonly Member[];
  private readonly otherMembers: readonly string[];

  constructor(
    readonly plan: TypePlan,
    private readonly settings: ArgumentSettings,
  ) {
    this.path = FieldPath.named(settings.name);
    const { name = '', otherNames = [] } = settings;
    const members = membersOfKey(name);
    this.members = members.map((member, index) =>
      index < members.length - 1 ? member : { ...member, ...distinguishedFrom(name, otherNames), plan },
    );
    this.otherMembers = otherNames.flatMap((other) => splitKey(other.toLowerCase())[0] ?? []);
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
    return binding.refuseMissing(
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
    if (named && this.isPrefix(plan, named, layers)) {
      // Text beside the model's keys may be a button, or another argument's value.
      const hasKeys = named.format === 'text' && named.hasMembers && !embeddedFormat(plan, named);
      model = hasKeys
        ? readNestedModel(plan, named, this.path, binding)
        : binding.read(plan, named, this.path);
      model ??= readModel(plan, NOTHING, this.path, binding);
    } else if (this.settings.prefixRequired && this.members.length > 0) {
      model = readModel(plan, NOTHING, this.path, binding);
    } else {
      const shaped = this.shaped(layers, binding);
      if (!shaped) return INVALID;
      const misfit = shaped.find((layer) => !layer.hasMembers && layer.format !== 'text');
      if (misfit && this.settings.ownsBody()) return refuseBody('an object', misfit, binding);
      const usable = misfit ? shaped.filter((layer) => layer.hasMembers) : shaped;
      model = readModel(plan, layered(usable) ?? NOTHING, FieldPath.ROOT, binding, this.otherMembers);
      // Nothing else was posted for it, so what came under its name was meant as the model.
      if (named && this.isMeantAsModel(named) && !wasPosted(model as object))
        return binding.read(plan, named, this.path);
    }
    if (model !== INVALID && this.settings.required && !wasPosted(model as object)) this.missing(binding);
    return model;
  }

  /** Where a property has the parameter's name too, as in `?term=x`, the keys show which of the two is meant. */
  private isPrefix(plan: ModelPlan, named: Input, layers: readonly Input[]): boolean {
    const hasKeys = named.format !== 'xml' && named.hasMembers;
    const folded = this.members.at(-1)?.folded;
    const namesake = plan.properties.find((property) => property.folded === folded);
    if (!namesake) return hasKeys || named.format !== 'text' || embeddedFormat(plan, named) !== undefined;
    if (!hasKeys) return false;
    const postedIn = (input: Input, { properties }: ModelPlan): number =>
      properties.filter((property) => find(property, input)).length;
    const outer = postedIn(named, plan);
    const inner = namesake.plan.kind === 'model' ? postedIn(named, namesake.plan) : 0;
    if (outer !== inner || outer === 0) return outer > inner;
    // The keys fit both readings. It is a prefix unless other properties were sent without it. Route values do not
    // count, because they never have a prefix.
    const beside = plan.properties.flatMap((property) =>
      property === namesake ? [] : layers.flatMap((layer) => find(property, layer) ?? []),
    );
    return beside.every(({ source }) => source === 'route');
  }

  private isMeantAsModel(named: Input): boolean {
    const isPosted = named.source === 'form' || named.source === 'query';
    return isPosted && !isBlank(named) && !this.otherMembers.includes(this.members[0]?.folded ?? '');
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
      } else if (!isDocument && (items?.length || !isNamed) && layer.surplus?.('items')) {
        return binding.read(plan, layer, FieldPath.ROOT);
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
    binding.report(FieldPath.ROOT, 'type', `The body ${refusal.reason}`);
    return undefined;
  }
}

function refuseBody(expected: string, { value }: Input, binding: RequestBinding): typeof INVALID {
  return binding.report(
    FieldPath.ROOT,
    'type',
    `The body must be ${expected}, but ${describe(value)} was sent`,
    value,
  );
}
