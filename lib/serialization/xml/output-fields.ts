import { types } from 'node:util';
import type { Type } from '@nestjs/common';
import { lineageOf } from '../../core/lineage.js';
import { isPlainObject } from '../../core/plain-object.js';
import type { Discriminator, Subtype } from '../../models/xml-mapping.js';
import { XContainer } from '../../xml/x-container.js';
import { type OutputField, OutputShape } from './output-shape.js';
import { isList, simpleText } from './simple-text.js';

/** The class of an instance that is written property by property, or else the one that was declared for it. */
export function modelClassOf(value: unknown, declared?: unknown): Type | undefined {
  if (typeof value !== 'object' || value === null) return undefined;
  if (isPlainObject(value)) return isDecoratedClass(declared) ? declared : undefined;
  const isWhole = isList(value) || types.isMap(value) || value instanceof XContainer;
  return isWhole || simpleText(value) !== undefined || usesToJson(value) ? undefined : classOf(value);
}

/** What an object writes. `subtype` is set where its element already says which subclass it is. */
export function fieldsOf(object: object, field: OutputField, subtype?: Subtype): OutputField[] {
  const { discriminator } = field;
  const type = modelClassOf(object, subtype?.value ?? field.type);
  const fields: OutputField[] = type
    ? OutputShape.of(type).fieldsOf(object)
    : Object.entries(object).map(([name, value]: [string, unknown]) => ({ name, value }));
  if (!discriminator) return fields;

  const name = discriminator.property;
  if (subtype) return fields.filter((one) => one.mapping || one.name !== name || one.value !== subtype.name);
  const kind = discriminator.subTypes.find((one) => one.value === type)?.name;
  const isTold = fields.some((one) => one.name === name && one.value !== undefined);
  return kind === undefined || isTold ? fields : [{ name, value: kind }, ...fields];
}

/** The entry for a value's class or its nearest ancestor. A plain object goes by its discriminator property. */
export function subtypeOf(value: unknown, { property, subTypes }: Discriminator): Subtype | undefined {
  const object = Object(value) as Record<string, unknown>;
  const isTold = ({ name }: Subtype): boolean => name === object[property];
  if (isPlainObject(value)) return subTypes.find(isTold);
  const type = lineageOf(classOf(object)).findLast((one) => subTypes.some((entry) => entry.value === one));
  // Several names may share a class.
  const entries = subTypes.filter((entry) => entry.value === type);
  return entries.find(isTold) ?? entries[0];
}

/** A decimal, a URL or a database's id says through `toJSON` what it stands for. */
export function jsonValueOf(value: unknown): unknown {
  return typeof value === 'object' && value !== null && usesToJson(value) ? value.toJSON() : value;
}

/** Whether to write an object by its `toJSON`. Not if it has output decorators, since that could undo `@Exclude`. */
function usesToJson(value: object): value is { toJSON(): unknown } {
  if (typeof (value as { toJSON?: unknown }).toJSON !== 'function' || simpleText(value) !== undefined)
    return false;
  return isPlainObject(value) || !OutputShape.of(classOf(value)).hasOutputRules;
}

function isDecoratedClass(type: unknown): type is Type {
  return typeof type === 'function' && OutputShape.of(type as Type).isDecorated;
}

function classOf(instance: object): Type {
  return (Object.getPrototypeOf(instance) as { constructor: Type }).constructor;
}
