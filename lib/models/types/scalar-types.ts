import { FormFile } from '../../platform/body/form-file.js';
import type { TypeDescriptor } from './binding-type.js';
import { bytesType } from './bytes.type.js';
import { dateOnlyType, dateType, timeOnlyType } from './date.type.js';
import { bigIntType, decimalType, intType, numberType } from './number.types.js';
import type { ScalarType } from './scalar-type.js';
import { XML_ELEMENT_ENTRY } from './xml-element.type.js';

const BOOLEANS = new Map(
  Object.entries({ true: true, on: true, 1: true, false: false, off: false, 0: false }),
);
const UUID = /^([\da-f]{8})(-?)([\da-f]{4})\2([\da-f]{4})\2([\da-f]{4})\2([\da-f]{12})$/;
const WRAPPED = /^(?:\{.*\}|\(.*\))$/;

export const stringType: ScalarType = {
  name: 'string',
  expected: 'text',
  fromText: (text) => text,
  fromJson: (value) => (typeof value === 'string' ? value : undefined),
};

const booleanType: ScalarType = {
  name: 'boolean',
  expected: 'true or false',
  fromText: (text) => BOOLEANS.get(text.toLowerCase()),
  fromJson: (value) => (typeof value === 'boolean' ? value : undefined),
};

const uuidType: ScalarType = {
  name: 'uuid',
  expected: 'a UUID',
  fromText(text) {
    const match = UUID.exec((WRAPPED.test(text) ? text.slice(1, -1) : text).toLowerCase());
    return match ? [match[1], ...match.slice(3)].join('-') : undefined;
  },
  fromJson(value, conventions) {
    return typeof value === 'string' ? this.fromText(value, conventions) : undefined;
  },
};

const fileType: ScalarType = {
  name: 'file',
  expected: 'a file, sent as multipart/form-data',
  fromText: () => undefined,
  fromJson: (value) => (value instanceof FormFile ? value : undefined),
};

function enumType(members: ReadonlyMap<string, string | number>): ScalarType {
  const values = [...new Set(members.values())];
  // Later entries win: a value over a name, and the exact spelling over another case.
  const spellings = [...members, ...values.map((value) => [String(value), value] as const)];
  const exact = new Map(spellings);
  const folded = new Map(spellings.map(([text, value]) => [text.toLowerCase(), value]));
  const labels = [...members].map(([name, value]) => (typeof value === 'number' ? name : value));
  return {
    name: 'enum',
    expected: `one of ${labels.join(', ')}`,
    values,
    fromText: (text) => exact.get(text) ?? folded.get(text.toLowerCase()),
    fromJson: (value) => (values.includes(value as string) ? value : undefined),
  };
}

const BY_CONSTRUCTOR = new Map<unknown, ScalarType>([
  [String, stringType],
  [Number, numberType],
  [BigInt, bigIntType],
  [Boolean, booleanType],
  [Date, dateType],
  [Buffer, bytesType],
  [FormFile, fileType],
  XML_ELEMENT_ENTRY,
]);

const BY_KIND = new Map<unknown, ScalarType>(
  [intType, decimalType, dateOnlyType, timeOnlyType, uuidType].map((type) => [type.name, type]),
);

/** The scalar that a `BindingType` stands for, or undefined for a class or a collection. */
export function scalarTypeOf(type: unknown): ScalarType | undefined {
  if (typeof type === 'function') return BY_CONSTRUCTOR.get(type);
  const descriptor = type as TypeDescriptor | undefined;
  return descriptor?.kind === 'enum' ? enumType(descriptor.members) : BY_KIND.get(descriptor?.kind);
}
