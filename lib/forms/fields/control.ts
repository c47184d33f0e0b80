import type { Input } from '../../binding/input/input.js';
import type { ControlType } from '../../models/display.decorator.js';
import { Refusal, type ScalarType, type TextConventions } from '../../models/types/scalar-type.js';
import { type FormValue, textOf } from '../../platform/body/form-entry.js';
import type { FormChoice, FormFieldOption } from '../form.js';
import { type Attributes, browserChecks } from './attributes.js';
import { controlKeeping, usualControl } from './control-type.js';
import type { FieldRules } from './field-rules.js';
import { decimalSeparatorOf, hasFraction, valueText } from './value-text.js';

/** What one control is to show. */
export interface ControlSource {
  readonly type: ScalarType;
  readonly rules: FieldRules;
  readonly choices: readonly FormChoice[] | undefined;
  /** The model's. */
  readonly value: unknown;
  /** What the visitor sent under its name, if anything. */
  readonly typed: Input | undefined;
  readonly conventions: TextConventions;
  /** `binding.emptyStringToNull` */
  readonly isBlankTextNull: boolean;
}

/** The part of a field that depends on its type. */
export interface Control {
  readonly type: ControlType;
  readonly value: string | readonly string[];
  readonly required: boolean;
  readonly checks: Attributes;
  readonly checked?: boolean;
  readonly options?: readonly Omit<FormFieldOption, 'id'>[];
  /** What to post under its name in any case, since a browser posts nothing where nothing is ticked or chosen. */
  readonly twin?: string;
  /** Set where it posts a number with a point, although the form's culture is another. */
  readonly isInvariant?: boolean;
}

const YES_OR_NO = [
  { value: true, label: 'Yes' },
  { value: false, label: 'No' },
];

/** The rules that empty text passes, where it is not bound as null. */
const PASSED_BY_EMPTY_TEXT = ['isString', 'isDefined', 'maxLength'];

export function controlFor(source: ControlSource): Control {
  const { type, rules, choices } = source;
  const required = isRequired(source);
  if (type.name === 'file') return { type: 'file', value: '', required, checks: { required } };
  if (rules.as === 'select' || rules.as === 'radio' || (choices && !rules.as)) return oneOf(source, required);
  if (type.name === 'boolean' && (rules.as ?? 'checkbox') === 'checkbox') return checkbox(source);
  return input(source, required);
}

/** A multi-select or a group of checkboxes, for a list. `source` describes its items, and has the list as `value`. */
export function severalOf(source: ControlSource, required: boolean): Control {
  const type = source.rules.as === 'checkbox' ? 'checkbox' : 'select';
  const value = chosenTexts(source, [...((source.value ?? []) as Iterable<unknown>)]);
  // On a checkbox, `required` would ask for that very box.
  const checks = type === 'select' ? { multiple: true, required } : {};
  return { type, value, required, checks, options: optionsFor(source, value), twin: '' };
}

/** Every text that was sent under one name. */
export function typedTexts(typed: Input | undefined): string[] | undefined {
  return typed?.items(true)?.flatMap(({ input }) => (input.value === undefined ? [] : typedText(input)));
}

function typedText({ value }: Input): string {
  return textOf(value as FormValue) ?? '';
}

function isRequired({ type, rules, isBlankTextNull }: ControlSource): boolean {
  if (isBlankTextNull || type.name !== 'string') return rules.isRequired;
  return rules.isRequired && [...rules.own.keys()].some((rule) => !PASSED_BY_EMPTY_TEXT.includes(rule));
}

function input(source: ControlSource, required: boolean): Control {
  const { type, rules, value, conventions } = source;
  const typed = source.typed?.value === undefined ? undefined : source.typed;
  const wanted = rules.as && rules.as !== 'checkbox' ? rules.as : defaultInput(source, typed);
  const isShown = wanted !== 'password' && wanted !== 'file';
  const text = !isShown ? '' : typed ? typedText(typed) : valueText(value, type.name, wanted, conventions);
  const wasCultured = hasFraction(type.name) && typed?.isCultured && decimalSeparatorOf(conventions) !== '.';
  // A number input would post a German 1.234 as a fraction.
  const control = wasCultured && text && isNumberInput(wanted) ? 'text' : controlKeeping(text, wanted);
  const hasPoint = isNumberInput(control) || typed?.isCultured === false;
  return {
    type: control,
    value: text,
    required,
    checks: {
      required: required && control !== 'hidden',
      ...browserChecks(type.name, control, text, rules, conventions),
    },
    isInvariant: hasFraction(type.name) && hasPoint && conventions.culture !== undefined,
  };
}

/** A number input follows the browser's language and not the page's, and an English one reads 12,5 as 125. */
function defaultInput({ type, rules, conventions }: ControlSource, typed: Input | undefined): ControlType {
  const needsText =
    hasFraction(type.name) && typed?.isCultured !== false && decimalSeparatorOf(conventions) !== '.';
  return needsText ? 'text' : usualControl(type.name, rules);
}

function isNumberInput(control: ControlType): boolean {
  return control === 'number' || control === 'range';
}

function checkbox(source: ControlSource): Control {
  const checked = chosenTexts(source, [source.value]).some((text) => text === 'true' || text === '1');
  // An unticked box is a valid false, unless the rules ask for true.
  const required = source.rules.isRequired && source.rules.own.get('equals')?.[0] === true;
  return { type: 'checkbox', value: 'true', checked, required, checks: { required }, twin: 'false' };
}

function oneOf(source: ControlSource, required: boolean): Control {
  const type = source.rules.as ?? 'select';
  const chosen = chosenTexts(source, [source.value]).slice(0, 1);
  const options = optionsFor(source, chosen);
  // Without a blank option, a browser would choose the first for the visitor.
  if (type === 'select' && (chosen.length === 0 || !required) && !options.some(({ value }) => value === ''))
    options.unshift({ value: '', label: '', selected: chosen.length === 0 });
  return { type, value: chosen[0] ?? '', required, checks: { required }, options };
}

/** What was typed, else the model's `values`, each as its option writes it. Blanks are left out. */
function chosenTexts(source: ControlSource, values: readonly unknown[]): string[] {
  const { type, typed, conventions } = source;
  const texts = typedTexts(typed)?.map((text) => {
    const bound = type.fromText(text, typed?.isCultured ? conventions : { timeZone: conventions.timeZone });
    return bound === undefined || bound instanceof Refusal ? text : optionText(bound, source);
  });
  return (texts ?? values.map((value) => optionText(value, source))).filter((text) => text !== '');
}

/** A chosen value that is not among the choices gets an option too, or posting the form would change it. */
function optionsFor(source: ControlSource, chosen: readonly string[]): Omit<FormFieldOption, 'id'>[] {
  const labels = new Map<string, string>();
  for (const choice of source.choices ?? (source.type.name === 'boolean' ? YES_OR_NO : [])) {
    const { value, label } = typeof choice === 'object' && 'label' in choice ? choice : { value: choice };
    const text = optionText(value, source);
    labels.set(text, label ?? text);
  }
  for (const text of chosen) if (!labels.has(text)) labels.set(text, text);
  const selected = new Set(chosen);
  return Array.from(labels, ([value, label]) => ({ value, label, selected: selected.has(value) }));
}

function optionText(value: unknown, { type, conventions }: ControlSource): string {
  return valueText(value, type.name, 'hidden', conventions);
}
