import type { BindingProblem, MvcRequest } from 'nestjs-mvc-kit';
import { languageOf } from './language.js';

/** Words every error of binding and validation in the visitor's language. */
export function bindingMessage({ code, key, label, message }: BindingProblem, request: MvcRequest): string {
  const { t } = languageOf(request);
  if (code === 'required') return t('{label} is required', { label: t(label) });
  // A dictionary's entries have no label, and `qty_12` means nothing to a visitor.
  if (code === 'type' && /^qty_\d+$/.test(key)) return t('Enter a whole number');
  return t(message);
}
