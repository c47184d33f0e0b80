import type { Type } from '@nestjs/common';
import type { Schema } from '../document.js';
import { propertyOptionsOf } from '../swagger-metadata.js';

const OF_PROPERTY = ['title', 'description', 'example', 'default', 'deprecated', 'minItems', 'maxItems'];
const OF_VALUE = ['format', 'pattern', 'minimum', 'maximum', 'multipleOf', 'minLength', 'maxLength'];

/** The schema, with what `@ApiProperty` says laid over it. The type stays the one that binds. */
export function withWrittenKeywords(schema: Schema, owner: Type, property: string): Schema {
  const options = propertyOptionsOf(owner, property);
  const pick = (keywords: string[]): Schema =>
    Object.fromEntries(
      keywords.filter((name) => options[name] !== undefined).map((name) => [name, options[name]]),
    );
  const ofValue = { ...pick(OF_VALUE), ...(Array.isArray(options.enum) && { enum: options.enum }) };
  const inner = schema.items ? { items: { ...schema.items, ...ofValue } } : ofValue;
  return { ...schema, ...inner, ...pick(OF_PROPERTY) };
}
