import { MvcConfigurationError } from '../core/configuration.error.js';
import type { Endpoint } from '../platform/http/route.js';
import { haveSameAudience } from '../platform/nest/endpoint.js';
import type { ActionSelector } from './action-selector.js';

/** One of the handlers of a route. With no selectors, it is the fallback. */
export interface Candidate extends Endpoint {
  readonly selectors: readonly ActionSelector[];
}

/** The most demanding first: by the number of selectors, then by those that name a value, then as declared. */
export function ranked(candidates: readonly Candidate[]): Candidate[] {
  const exactness = ({ selectors }: Candidate): number => selectors.filter(({ isExact }) => isExact).length;
  const isAnyMethod = ({ route }: Candidate): number => Number(route.verb === 'all');
  return candidates.toSorted(
    (a, b) =>
      b.selectors.length - a.selectors.length ||
      exactness(b) - exactness(a) ||
      isAnyMethod(a) - isAnyMethod(b),
  );
}

/** Stops start-up if a handler could never be chosen over another. */
export function requireDistinct(candidates: readonly Candidate[]): void {
  for (const [index, later] of candidates.entries()) {
    const twin = candidates
      .slice(0, index)
      .find(
        (one) => one.action !== later.action && haveSameAudience(one, later) && haveSameSelectors(one, later),
      );
    if (!twin) continue;
    const { verb, path } = later.route;
    const labels = later.selectors.map(({ label }) => label).join(' and ');
    throw new MvcConfigurationError(
      later.action.name,
      `it cannot be told apart from ${twin.action.name}: both handle ${verb.toUpperCase()} ${path} with ` +
        `${labels || 'no selector'}. Give one of them another selector, or another path.`,
    );
  }
}

function haveSameSelectors({ selectors: left }: Candidate, { selectors: right }: Candidate): boolean {
  return (
    left.length === right.length &&
    left.every((one) => right.some(({ identity }) => identity === one.identity))
  );
}
