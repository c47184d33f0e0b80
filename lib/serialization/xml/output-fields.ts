import { types } from 'node:util';
import type { Type } from '@nestjs/common';
import { isPlainObject } from '../../core/plain-object.js';
import { XContainer } from '../../xml/x-container.js';
import { type OutputField, OutputShape } from './output-shape.js';
import { isList, simpleText } from './simple-text.js';

/** The class of an instance that is written property by property, or else the one that was declared for it. */
export function modelClassOf(value: unknown, declared?: Type): Type | undefined {
  if (typeof value !== 'object' || value === null) return undefined;
  if (isPlainObject(value)) return declared;
  const isWhole = isList(value) || types.isMap(value) || value instanceof XContainer;
  return isWhole || simpleText(value) !== undefined || usesToJson(value) ? undefined : classOf(value);
}

export function fieldsOf(object: object, { type: declared, discriminator }: OutputField): OutputField[] {
  const type = modelClassOf(object, declared);
  const fields = type
    ? OutputShape.of(type).fieldsOf(object)
    : Object.entries(object).map(([name, value]: [string, unknown]) => ({ name, value }));
  const kind = discriminator?.subTypes.find((one) => one.value === type)?.name;
  const name = discriminator?.property ?? '';
  const isTold = fields.some((field) => field.name === name && field.value !== undefined);
  return kind === undefined || isTold ? fields : [{ name, value: kind }, ...fields];
}

/** A decimal, a URL or a database's id says through `toJSON` what it stands for. */
export function jsonValueOf(value: unknown): unknown {
  return typeof value === 'object' && value !== null && usesToJson(value) ? value.toJSON() : value;
}

/** Not where decorators decide, since it could bring back what `@Exclude` hides. */
function usesToJson(value: object): value is { toJSON(): unknown } {
  if (typeof (value as { toJSON?: unknown }).toJSON !== 'function' || simpleText(value) !== undefined)
    return false;
  return isPlainObject(value) || !OutputShape.of(classOf(value)).hasOutputRules;
}

function classOf(instance: object): Type {
  return (Object.getPrototypeOf(instance) as { constructor: Type }).constructor;
}
