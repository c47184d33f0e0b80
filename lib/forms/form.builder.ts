import { ModelState } from '../binding/contracts/model-state.js';
import { type Input, isBlank } from '../binding/input/input.js';
import type { ChoicePlan, ListPlan, MapPlan, ModelPlan, TypePlan } from '../binding/plan/type-plan.js';
import { find } from '../binding/read/property-lookup.js';
import type { SourceName } from '../models/source-name.js';
import type { ScalarType, TextConventions } from '../models/types/scalar-type.js';
import { attributesHtml } from './fields/attributes.js';
import { type Control, controlFor, type ControlSource, severalOf, typedTexts } from './fields/control.js';
import { editablePropertiesOf, type FieldRules, itemRulesOf } from './fields/field-rules.js';
import { dictionaryRows, indexedRow, itemsIn, listRows, type Row, valueRows } from './fields/rows.js';
import { scalarOf, shapeOf } from './fields/shapes.js';
import { FormErrors } from './form-errors.js';
import type { FormField, FormFieldTemplate, FormOptions, HiddenInput } from './form.js';

/** What holds for a whole form. */
export interface FormSettings {
  readonly conventions: TextConventions;
  readonly choices: FormOptions['choices'];
  readonly groups: readonly string[];
  /** Where the form's inputs arrive. A property that binds only from elsewhere is no field. */
  readonly sources: readonly SourceName[];
  readonly isBlankTextNull: boolean;
  readonly maxDepth: number;
}

/** Where a model stands in a form, and what there is to show. */
export interface ModelPlace {
  /** `lines[2]` */
  readonly name: string;
  /** `lines`, as `choices` spells it. */
  readonly path: string;
  readonly value: unknown;
  readonly typed: Input | undefined;
  /** The models around it. */
  readonly owners: readonly { readonly plan: ModelPlan; readonly value: unknown }[];
  /** Set inside an optional model that is absent. Its fields start blank, and may stay so. */
  readonly mayStayBlank?: boolean;
}

interface Place extends ModelPlace {
  readonly rules: FieldRules;
}

type Details = Omit<Control, 'type'> & Pick<FormField, 'type' | 'fields' | 'items' | 'nextIndex'>;

const CONTAINER = { value: '', required: false, checks: {} };

/** Walks a plan beside a model and what was typed, and makes the fields of one form or of one row's template. */
export class FormBuilder {
  readonly hidden: HiddenInput[] = [];

  private readonly idCounts = new Map<string, number>();

  constructor(
    private readonly settings: FormSettings,
    private readonly errors: FormErrors,
    /** The items whose templates this builder is inside. */
    private readonly templates: readonly TypePlan[] = [],
  ) {}

  fieldsOf(
    model: ModelPlan,
    { name, path, value, typed, owners: outer, mayStayBlank }: ModelPlace,
  ): Record<string, FormField> {
    const { groups, sources } = this.settings;
    const owners = [...outer, { plan: model, value }];
    const shown = (value ?? (mayStayBlank ? {} : new model.type())) as Record<string, unknown>;
    const entries = editablePropertiesOf(model, groups).flatMap(({ plan, rules }) => {
      if (plan.sources && !plan.sources.some((source) => sources.includes(source))) return [];
      const inner = { value: shown[plan.property], typed: typed && find(plan, typed) };
      const field = this.field(shapeOf(plan, inner.value, inner.typed), {
        name: name ? `${name}.${plan.name}` : plan.name,
        path: path ? `${path}.${plan.property}` : plan.property,
        ...inner,
        owners,
        mayStayBlank,
        rules: mayStayBlank ? { ...rules, isRequired: false } : rules,
      });
      return field ? [[plan.property, field] as const] : [];
    });
    return Object.fromEntries(entries);
  }

  /** Undefined where no input could hold it. */
  private field(plan: TypePlan, place: Place): FormField | undefined {
    if (place.owners.length > this.settings.maxDepth) return undefined;
    if (plan.kind === 'model') return this.isEndless(plan, place) ? undefined : this.group(plan, place);
    if (plan.kind === 'choice') return this.chosenGroup(plan, place);
    if (plan.kind === 'list') return this.list(plan, place);
    if (plan.kind === 'map') return this.dictionary(plan, place);
    const type = scalarOf(plan, place.value, place.rules);
    return type && this.finish(place, controlFor(this.sourceOf(type, place)));
  }

  /** A class that holds itself is shown only as deep as its data goes, and data that holds itself only once. */
  private isEndless(plan: ModelPlan, { value, typed, owners }: Place): boolean {
    if (typed?.hasMembers) return false;
    return owners.some((owner) => (value == null ? owner.plan.type === plan.type : owner.value === value));
  }

  private group(plan: ModelPlan, place: Place, more?: Record<string, FormField>): FormField {
    const { rules, value, typed } = place;
    // The blank twin tells binding that a model whose fields are all left blank is absent.
    const isAbsent = rules.isOptional && (typed ? isBlank(typed) : value == null);
    const inner = this.fieldsOf(plan, isAbsent ? { ...place, mayStayBlank: true } : place);
    const fields = { ...more, ...inner, ...more };
    return this.finish(place, { ...CONTAINER, type: 'group', fields, twin: isAbsent ? '' : undefined });
  }

  /** One of several classes: the one that was posted, else the model's. A hidden field names it. */
  private chosenGroup({ options, discriminator }: ChoicePlan, place: Place): FormField | undefined {
    if (!discriminator) return undefined;
    const { member, names } = discriminator;
    const value = place.value as Record<string, unknown> | undefined;
    const ownIndex = options.findIndex((one) => one.kind === 'model' && one.type === value?.constructor);
    const kind = typedTexts(place.typed?.member(member))?.[0] ?? names[ownIndex] ?? value?.[member.name];
    const plan = options[names.indexOf(String(kind))];
    if (plan?.kind !== 'model' || this.isEndless(plan, place)) return undefined;
    const marker = this.finish(
      { ...place, name: `${place.name}.${member.name}` },
      { ...CONTAINER, type: 'hidden', value: String(kind) },
    );
    return this.group(plan, place, { [member.name]: marker });
  }

  private list({ item }: ListPlan, place: Place): FormField | undefined {
    const { rules, value, typed } = place;
    const required =
      rules.isRequired && (rules.own.has('arrayNotEmpty') || Number(rules.own.get('arrayMinSize')?.[0]) > 0);
    const itemRules = itemRulesOf(rules);
    const type = scalarOf(item, itemsIn(value)[0], itemRules);
    if (type?.name === 'file')
      return this.finish(
        place,
        { type: 'file', value: '', required, checks: { multiple: true, required } },
        true,
      );
    if (!type && (item.kind === 'any' || item.kind === 'custom')) return undefined;
    const source = type && this.sourceOf(type, { ...place, value: itemsIn(value), rules: itemRules });
    if (source && (source.choices || rules.as === 'select'))
      return this.finish(place, severalOf(source, required), true);

    // A hidden twin under an item's name would be an item too, so a list of booleans is made of selects.
    const rowPlace = {
      ...place,
      rules: type?.name === 'boolean' ? { ...itemRules, as: 'select' as const } : itemRules,
    };
    const rows = type ? valueRows(value, typed) : listRows(value, typed);
    const indexes = rows.map(({ suffix }) => Number(suffix.slice(1, -1))).filter(Number.isSafeInteger);
    const nextIndex = indexes.reduce((next, index) => Math.max(next, index + 1), rows.length);
    const field = this.collection(item, rows, rowPlace, { required, nextIndex }, type !== undefined);
    if (this.templates.includes(item) || item.kind === 'choice') return field;
    let template: FormFieldTemplate | undefined;
    const get = (): unknown => (template ??= this.template(item, rowPlace, type !== undefined));
    return Object.defineProperty(field, 'template', { enumerable: true, get });
  }

  private dictionary(plan: MapPlan, place: Place): FormField {
    const rows = dictionaryRows(plan, place.value, place.typed, this.settings.conventions);
    return this.collection(plan.value, rows, { ...place, rules: itemRulesOf(place.rules) });
  }

  /** `isOneName` says that the rows repeat the collection's name, so that their errors are the collection's. */
  private collection(
    item: TypePlan,
    rows: Row[],
    place: Place,
    more?: Partial<Details>,
    isOneName = false,
  ): FormField {
    const items: FormField[] = [];
    const field = this.finish(place, { ...CONTAINER, ...more, type: 'list', items, twin: '' }, isOneName);
    for (const row of rows) {
      const one = this.row(item, row, place);
      if (one) items.push(one);
    }
    return field;
  }

  private row(
    item: TypePlan,
    { suffix, label, value, typed, hidden }: Row,
    list: Place,
  ): FormField | undefined {
    if (hidden) this.hidden.push({ ...hidden, name: list.name + hidden.name });
    const rules = label === undefined ? list.rules : { ...list.rules, label };
    return this.field(item, { ...list, name: list.name + suffix, value, typed, rules });
  }

  private template(item: TypePlan, list: Place, isOneName: boolean): FormFieldTemplate | undefined {
    const templates = [...this.templates, item];
    const placeholder = `__index${templates.length > 1 ? templates.length : ''}__`;
    const builder = new FormBuilder(this.settings, new FormErrors(new ModelState()), templates);
    const row = isOneName ? { suffix: '' } : indexedRow(placeholder, list.typed);
    const field = builder.row(
      item,
      { ...row, value: item.kind === 'model' ? new item.type() : undefined },
      list,
    );
    const id = isOneName && { id: `${field?.id}-new-${placeholder}` };
    return field && Object.assign(field, { ...id, placeholder, hidden: builder.hidden });
  }

  private sourceOf(type: ScalarType, { path, value, typed, rules }: Place): ControlSource {
    const { conventions, isBlankTextNull, choices = {} } = this.settings;
    const given = Object.hasOwn(choices, path) ? choices[path] : undefined;
    return { type, rules, choices: given ?? rules.choices, value, typed, conventions, isBlankTextNull };
  }

  /** Adds what every field has. `hasItemErrors` is for a list whose items have no name of their own. */
  private finish({ name, rules }: Place, details: Details, hasItemErrors = false): FormField {
    const { checks, twin, isInvariant, options, ...shown } = details;
    if (twin !== undefined) this.hidden.push({ name, value: twin });
    if (isInvariant) this.hidden.push({ name: '__Invariant', value: name });
    const id = this.idFor(name);
    const errors = this.errors.take(name, hasItemErrors);
    const aria = errors.length > 0 && { 'aria-invalid': 'true', 'aria-describedby': `${id}-error` };
    return {
      name,
      id,
      label: rules.label,
      ...shown,
      is: { [shown.type]: true },
      errors,
      attributes: attributesHtml({ ...checks, ...aria }),
      ...(options && {
        options: options.map((option, index) => ({ id: `${id}-option-${index}`, ...option })),
      }),
    };
  }

  /** `lines[2].qty` gives `lines-2-qty`. A repeat is numbered, and so is what could be the id of a field's errors. */
  private idFor(name: string): string {
    const id = name.replace(/[^\p{L}\p{N}_]+/gu, '-').replace(/-$/, '');
    const count = this.idCounts.get(id) ?? Number(id.endsWith('-error'));
    this.idCounts.set(id, count + 1);
    return count === 0 ? id : `${id}--${count}`;
  }
}
