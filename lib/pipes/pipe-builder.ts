import type { Type } from '@nestjs/common';
import { TransformationType } from 'class-transformer';
import type { ValidatorOptions } from 'class-validator';
import { isPlainObject } from '../core/plain-object.js';
import {
  type Builder,
  type BuiltChecks,
  GIVES_UP,
  isEmptyList,
  listBuilder,
  modelBuilder,
  UNUSUAL,
} from '../models/model-builder.js';
import { isBuiltInRule } from '../models/validation-metadata.js';
import { type ClassRules, type PropertyRules, rulesFinderFor } from './class-rules.js';
import { type ClassTransformation, transformationOf } from './class-transformation.js';
import { isOddKey, MAX_DEPTH } from './plain-data.js';

/** A builder whose `place` is the nesting depth. */
type PipeBuilder = Builder<number>;

const CONVERTERS = new Map<unknown, (value: never) => unknown>([
  [String, String],
  [Number, Number],
  [Boolean, Boolean],
  [Date, (value) => new Date(value)],
]);

/** Cached by the rules, which identify a class and its groups, and then by the options that change a builder. */
const builders = new WeakMap<ClassRules, PipeBuilder[]>();

/** The function that does `ValidationPipe`'s work on an ordinary, valid object of this class. */
export function builderFor(
  type: unknown,
  options: ValidatorOptions,
  convertsImplicitly: boolean,
): PipeBuilder {
  const rules = rulesFinderFor(options)(type);
  if (!rules) return GIVES_UP;
  let known = builders.get(rules);
  if (!known) builders.set(rules, (known = []));
  const variant = (options.whitelist ? 2 : 0) + (convertsImplicitly ? 1 : 0);
  return (known[variant] ??= plan(type as Type, rules, { ...options }, convertsImplicitly));
}

function plan(
  type: Type,
  rules: ClassRules,
  options: ValidatorOptions,
  convertsImplicitly: boolean,
): PipeBuilder {
  const transformation = transformationOf(type, TransformationType.PLAIN_TO_CLASS);
  if (!transformation || !rules.properties.every(hasOnlyBuiltInRules)) return GIVES_UP;
  const nestedBuilder = (nested: unknown): PipeBuilder => builderFor(nested, options, convertsImplicitly);
  const build = modelBuilder<number>({
    type,
    keepsSentOrder: true,
    allowedMembers: options.whitelist ? rules.properties.map(({ name }) => name) : undefined,
    checks: rules.properties.map(checksOf),
    properties: rules.properties
      .filter(({ name }) => !isOddKey(name) && !(name in (type.prototype as object)))
      .map((one) => ({
        name: one.name,
        property: one.name,
        build: valueBuilder(one, transformation, convertsImplicitly, nestedBuilder),
      })),
  });
  return (sent, depth) => (isPlainObject(sent) && depth < MAX_DEPTH ? build(sent, depth + 1) : UNUSUAL);
}

function hasOnlyBuiltInRules({ conditions, presenceChecks, checks }: PropertyRules): boolean {
  return [...conditions, ...presenceChecks, ...checks].every(({ name }) => isBuiltInRule(name));
}

function checksOf({ name, conditions, presenceChecks, checks, nested }: PropertyRules): BuiltChecks {
  return {
    property: name,
    conditions: conditions.map(({ constraints }) => constraints[0] as () => unknown),
    checks: [...presenceChecks, ...checks],
    isSettled: nested && isEmptyList,
  };
}

function valueBuilder(
  { name, nested }: PropertyRules,
  transformation: ClassTransformation,
  convertsImplicitly: boolean,
  nestedBuilder: (type: unknown) => PipeBuilder,
): PipeBuilder {
  const { isExcluded, transforms, declaredType } =
    transformation.properties.get(name) ?? transformation.undeclared;
  // A `@Type` function with a parameter chooses by the input.
  if (isExcluded || transforms.length > 0 || declaredType?.typeFunction?.length) return GIVES_UP;
  const implicitType = convertsImplicitly ? transformation.designTypeOf(name) : undefined;
  const type: unknown = declaredType
    ? (declaredType.typeFunction ?? (() => declaredType.reflectedType))()
    : implicitType;
  const convert = CONVERTERS.get(type);
  if (convert && nested) return GIVES_UP;

  // Planned on first use, since a class may lead back to itself.
  let buildModel: PipeBuilder | undefined;
  const one: PipeBuilder = (sent, depth) => {
    if (typeof sent === 'object' && sent) return (buildModel ??= nestedBuilder(type))(sent, depth);
    if (nested || type === Buffer || typeof sent === 'function') return UNUSUAL;
    return convert && sent !== null ? convert(sent as never) : sent;
  };
  const makesArray = [undefined, Array, Object].includes(declaredType?.reflectedType);
  const list = makesArray ? listBuilder(one, (depth) => depth) : GIVES_UP;
  return (sent, depth) => (sent === null ? null : Array.isArray(sent) ? list(sent, depth) : one(sent, depth));
}
