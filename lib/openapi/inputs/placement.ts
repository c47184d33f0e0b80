import { isBodySource, type SourceName } from '../../models/source-name.js';
import type { OperationSite } from '../operation.finder.js';
import type { Input, Place } from './input.js';

const BODILESS_METHODS = ['get', 'head', 'delete', 'options', 'trace'];
const PLACES: Partial<Record<SourceName, Place>> = { query: 'query', header: 'header', cookie: 'cookie' };

/** OpenAPI gives a value one place. This picks the first of its sources that a client of the route can use. */
export class Placement {
  constructor(
    private readonly site: OperationSite,
    private readonly isBodyTaken: boolean,
  ) {}

  /** Undefined for what no client sends: the session, a value provider, or a parameter of another route. */
  placeOf(sources: readonly SourceName[], name: string): Place | undefined {
    const suitsBody = !BODILESS_METHODS.includes(this.site.method) && !(this.isBodyTaken && name);
    for (const source of sources) {
      if (source === 'route' && this.routeParameter(name)) return 'path';
      const place = isBodySource(source) && suitsBody ? 'body' : PLACES[source];
      if (place) return place;
    }
    return sources.some(isBodySource) ? 'body' : undefined;
  }

  place(sources: readonly SourceName[], input: Omit<Input, 'place'>): Input[] {
    const place = this.placeOf(sources, input.name);
    if (place !== 'path') return place ? [{ ...input, place }] : [];
    return [{ ...input, place, name: this.routeParameter(input.name) ?? input.name, required: true }];
  }

  private routeParameter(name: string): string | undefined {
    return this.site.routeParameters.find((one) => one.toLowerCase() === name.toLowerCase());
  }
}
