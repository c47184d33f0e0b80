import { inspect } from 'node:util';
import { MvcConfigurationError } from '../core/configuration.error.js';
import type { AuthorizeOptions } from './authorization-policy.js';
import type { Requirement } from './requirement.js';

const OPTION_NAMES = ['roles', 'users', 'policy', 'denyAs'];

export const CIRCULAR_IMPORT = 'is undefined, which usually means a circular import.';

/** Checks `@Authorize`'s options strictly, because ignoring a misspelt one would let people in. */
export function requirementFrom(options: AuthorizeOptions, place: string): Requirement {
  for (const [name, value] of Object.entries(options)) {
    if (!OPTION_NAMES.includes(name)) {
      throw new MvcConfigurationError(place, `there is no option "${name}". Use ${OPTION_NAMES.join(', ')}.`);
    }
    if (value === undefined) throw new MvcConfigurationError(place, `${name} ${CIRCULAR_IMPORT}`);
  }
  const { roles, users, denyAs } = options;
  if (denyAs !== undefined && denyAs !== 403 && denyAs !== 404) {
    throw new MvcConfigurationError(place, `denyAs must be 403 or 404, not ${inspect(denyAs)}.`);
  }
  return {
    roles: setOf('roles', roles, isName, place),
    users: setOf('users', users, (id) => isName(id) || Number.isFinite(id), place),
    denyAs,
  };
}

function setOf(
  name: string,
  given: unknown,
  isValid: (item: unknown) => boolean,
  place: string,
): Set<unknown> | undefined {
  if (given === undefined) return undefined;
  const items = new Set<unknown>(Array.isArray(given) ? given : [given]);
  if (items.size === 0) {
    throw new MvcConfigurationError(place, `${name} is empty. List at least one, or leave the option out.`);
  }
  for (const item of items) {
    if (item === undefined) throw new MvcConfigurationError(place, `one of ${name} ${CIRCULAR_IMPORT}`);
    if (!isValid(item)) {
      const kind = name === 'roles' ? 'names' : 'ids';
      throw new MvcConfigurationError(place, `${name} must list ${kind}, and ${inspect(item)} is none.`);
    }
  }
  return items;
}

function isName(value: unknown): boolean {
  return typeof value === 'string' && value !== '';
}
