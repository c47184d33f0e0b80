import type { Type } from '@nestjs/common';
import type { ValidatorConstraintInterface } from 'class-validator';
import { generateFunction, type Namer } from '../core/generated-function.js';
import type { Rule } from './validation-metadata.js';

/** What a builder gives for input that is invalid or unusual. The general path then starts again from that input. */
export const UNUSUAL = Symbol('unusual');

/** Turns one JSON value into a valid bound value, or gives `UNUSUAL`. `place` is the caller's own note of where it is. */
export type Builder<Place> = (sent: unknown, place: Place) => unknown;

export const GIVES_UP: Builder<unknown> = () => UNUSUAL;

/** A property that JSON may set. */
export interface BuiltProperty<Place> {
  /** Its name in JSON. */
  readonly name: string;
  readonly property: string;
  readonly build: Builder<Place>;
}

/** What must hold for one property. Only class-validator's own rules belong here, since they may run twice. */
export interface BuiltChecks {
  readonly property: string;
  /** The checks apply only if all of these hold. */
  readonly conditions: readonly ((object: object, value: unknown) => unknown)[];
  readonly checks: readonly { readonly rule: Rule; readonly constraint: ValidatorConstraintInterface }[];
  /** For a nested property: whether a value that no builder made, such as its default, needs no validation. */
  readonly isSettled?: (value: unknown) => boolean;
}

export interface ModelShape<Place> {
  readonly type: Type;
  readonly properties: readonly BuiltProperty<Place>[];
  readonly checks: readonly BuiltChecks[];
  /** Whether properties are set in the order in which they were sent, rather than that of `properties`. */
  readonly keepsSentOrder: boolean;
  /** If given, an instance with any other property is unusual. */
  readonly allowedMembers?: readonly string[];
  /** Gets each valid model, with the positions in `properties` of those that were not sent. */
  finish?(model: object, absent: number[] | undefined, place: Place): void;
}

/**
 * Makes one straight function that builds and validates a model from a JSON object. It handles just the usual case:
 * every key is known and every value is valid. It runs none of the app's transforms or constraints, and reports
 * nothing, so giving up costs only time.
 */
export function modelBuilder<Place>(shape: ModelShape<Place>): Builder<Place> {
  return generateFunction<Builder<Place>>(($) => sourceOfModel(shape, $)) ?? GIVES_UP;
}

/** Builds each item of a list. `placeOf` may give undefined, to give up. */
export function listBuilder<Place>(
  item: Builder<Place>,
  placeOf: (list: Place, index: number) => Place | undefined,
): Builder<Place> {
  return (sent, place) => {
    if (!Array.isArray(sent)) return UNUSUAL;
    const items: unknown[] = [];
    for (let index = 0; index < sent.length; index++) {
      const itemPlace = placeOf(place, index);
      const value =
        itemPlace === undefined || sent[index] === undefined ? UNUSUAL : item(sent[index], itemPlace);
      if (value === UNUSUAL) return UNUSUAL;
      items.push(value);
    }
    return items;
  };
}

/** Whether a default value holds nothing to validate. */
export function isEmptyList(value: unknown): boolean {
  return Array.isArray(value) && value.length === 0;
}

function sourceOfModel<Place>(shape: ModelShape<Place>, $: Namer): string {
  const { properties, keepsSentOrder, allowedMembers, finish } = shape;
  const giveUp = `return ${$(UNUSUAL)};`;
  const assign = (index: number): string => `model[${$(properties[index]?.property)}] = built${index};`;
  const readers = properties.map(
    ({ name, build }, index) => `if (key === ${$(name)}) {
      built${index} = value === undefined ? ${$(UNUSUAL)} : ${$(build)}(value, place);
      if (built${index} === ${$(UNUSUAL)}) ${giveUp}
      ${keepsSentOrder ? assign(index) : ''}
    } else `,
  );
  const setters = properties.map(
    (_, index) => `if (built${index} === undefined) (absent ??= []).push(${index}); else ${assign(index)}`,
  );
  const isOtherMember = allowedMembers?.map((name) => `key !== ${$(name)}`).join(' && ');
  return `(sent, place) => {
    const model = new ${$(shape.type)}();
    let value, args, absent${properties.map((_, index) => `, built${index}`).join('')};
    for (const key in sent) {
      if (!${$(Object.prototype.hasOwnProperty)}.call(sent, key)) ${giveUp}
      value = sent[key];
      ${readers.join('')} ${giveUp}
    }
    ${keepsSentOrder ? '' : setters.join('\n')}
    ${isOtherMember ? `for (const key in model) if (${isOtherMember}) ${giveUp}` : ''}
    try {
      ${shape.checks.map((checks) => sourceOfChecks(checks, shape, giveUp, $)).join('')}
    } catch {
      ${giveUp}
    }
    ${finish ? `${$(finish)}(model, absent, place);` : ''}
    return model;
  }`;
}

function sourceOfChecks<Place>(
  { property, conditions, checks, isSettled }: BuiltChecks,
  { type, properties }: ModelShape<Place>,
  giveUp: string,
  $: Namer,
): string {
  const position = properties.findIndex((one) => one.property === property);
  const isBuilt = position < 0 ? 'false' : `(value === built${position} && value !== null)`;
  const tests = checks.map(({ rule, constraint }) => {
    const holds = rule.each
      ? `${$(holdsForEach)}(${$(constraint)}, value, args)`
      : `${$(constraint)}.validate(value, args)`;
    return `
      args = { targetName: ${$(type.name)}, property: ${$(property)}, object: model, value, constraints: ${$(rule.constraints)} };
      if (${holds} !== true) ${giveUp}`;
  });
  return `
    value = model[${$(property)}];
    if (${conditions.map((condition) => `${$(condition)}(model, value)`).join(' && ') || true}) {
      ${tests.join('')}
      ${isSettled ? `if (value !== undefined && !${isBuilt} && !${$(isSettled)}(value)) ${giveUp}` : ''}
    }`;
}

function holdsForEach(constraint: ValidatorConstraintInterface, value: unknown, args: never): boolean {
  if (value instanceof Set || value instanceof Map) return false;
  return (Array.isArray(value) ? value : [value]).every((item) => constraint.validate(item, args) === true);
}
