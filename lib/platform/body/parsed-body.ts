import { RequestSlot } from '../../core/request-slot.js';
import { type FormEntry, textOf } from './form-entry.js';

export type FormShaper = (fields: Record<string, string | string[]>) => object;

/** What Nest's Fastify parser makes of a form. */
export const flatForm: FormShaper = (fields) => fields;

const formMaker = new RequestSlot<() => object>('form-maker');

// Every request shares these accessors, because defining a new pair on each is slower.
const LAZY_BODY: PropertyDescriptor & ThisType<object> = {
  get(): unknown {
    return settleBody(this, formMaker.get(this)?.());
  },
  set(value: unknown): void {
    settleBody(this, value);
  },
  enumerable: true,
  configurable: true,
};

/** Fills `request.body` for `@Body()`, Passport and CSRF middleware, paying for it only if one of them looks. */
export function exposeForm(request: object, entries: () => readonly FormEntry[], shape: FormShaper): void {
  formMaker.set(request, () => shape(groupByKey(entries())));
  Object.defineProperty(request, 'body', LAZY_BODY);
}

function settleBody(request: object, value: unknown): unknown {
  Object.defineProperty(request, 'body', { value, writable: true, enumerable: true, configurable: true });
  return value;
}

function groupByKey(entries: readonly FormEntry[]): Record<string, string | string[]> {
  const fields = Object.create(null) as Record<string, string | string[]>;
  for (const [key, value] of entries) {
    const text = textOf(value);
    if (text === undefined || key === '__proto__') continue;
    const earlier = fields[key];
    if (Array.isArray(earlier)) earlier.push(text);
    else fields[key] = earlier === undefined ? text : [earlier, text];
  }
  return fields;
}
