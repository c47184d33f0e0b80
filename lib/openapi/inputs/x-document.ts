import type { PlannedArgument } from '../../binding/arguments/argument-plan.js';
import type { BindOptions } from '../../binding/contracts/binding.options.js';
import { unwrapType } from '../../models/types/binding-type.js';
import { XDocument } from '../../xml/x-document.js';
import type { Schema } from '../document.js';

export function isXDocument({ declaration, designType, plan }: PlannedArgument): boolean {
  if (declaration.decorator === '@BindXDocument') return true;
  const { type = designType } = (declaration.options ?? {}) as BindOptions;
  return declaration.decorator.startsWith('@From') && !plan.type && unwrapType(type) === XDocument;
}

/** Text in a field, or with no name any element at all. */
export function xDocumentSchema(name: string): Schema {
  const description = 'An XML document.';
  return name
    ? { type: 'string', format: 'xml', description }
    : { type: 'object', description, xml: { name: 'document' } };
}
