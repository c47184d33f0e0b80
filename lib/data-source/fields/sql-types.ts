import { type BindingType, Uuid } from '../../models/types/binding-type.js';

// Integers are `Number` as they are in an array, where `quantity > 1.5` is a fair question.
const TYPES: readonly (readonly [names: RegExp, type: BindingType])[] = [
  [/^(bigint|int8|bigserial|unsigned big int)$/, BigInt],
  [/^(number|(tiny|small|medium)?int[24]?|integer|(small)?serial|year)$/, Number],
  [/^(dec(imal)?|numeric|fixed|money|real|float[48]?|double.*)$/, Number],
  [/^bool(ean)?$/, Boolean],
  [/^(date|datetime|timestamp.*)$/, Date],
  [/^uuid$/, Uuid],
  [/char|^(string|(tiny|medium|long|ci)?text|clob|time|time with.*|timetz|inet)$/, String],
];

/** The type of a column, by the name of its SQL type in lower case. JSON, arrays and blobs have none. */
export function typeOfSqlType(name: string): BindingType | undefined {
  return TYPES.find(([names]) => names.test(name))?.[1];
}
