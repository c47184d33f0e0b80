import { checkObjectCount, checkValueCount } from '../../core/counts.js';
import { invalidField } from '../../core/invalid-input.js';
import type { Limits } from '../../core/limits.js';
import { type MvcRequest, valueFor } from '../../core/mvc-request.js';
import type { JsonCounts } from '../../platform/body/json-size.js';
import type { RequestBody } from '../../platform/body/request-body.js';
import type { XmlCounts } from '../../xml/xml.options.js';
import type { MvcBindingOptions } from '../contracts/binding.options.js';
import { type Input, type Item, listLengthOf } from '../input/input.js';
import { PostedValues } from '../input/posted-values.js';
import { ModelState } from '../contracts/model-state.js';
import type { FieldPath } from '../read/field-path.js';
import type { AmbientValue } from '../input/ambient-reads.js';
import type { RequestSources } from '../input/request-sources.js';
import { cultureOf } from '../../models/types/culture.js';
import type { TextConventions } from '../../models/types/scalar-type.js';

/** What has been read for one argument. */
export interface ArgumentCounts extends JsonCounts {
  values: number;
  models: number;
}

export function noCounts(): ArgumentCounts {
  return { values: 0, models: 0, jsonValues: 0, jsonObjects: 0 };
}

/** What the arguments of one request share while they bind. */
export class BindingScope {
  readonly modelState: ModelState;
  readonly emptyStringToNull: boolean;
  /** The nodes of every XML field and upload so far. Each tree lives as long as the request. */
  readonly xmlCounts: XmlCounts = { nodes: 0 };
  counts = noCounts();

  private invariant?: TextConventions;
  private cultured?: TextConventions;

  constructor(
    readonly request: MvcRequest,
    readonly sources: RequestSources,
    /** Undefined when the action reads no body. */
    readonly body: RequestBody | undefined,
    readonly options: MvcBindingOptions,
    readonly limits: Limits,
  ) {
    this.emptyStringToNull = options.emptyStringToNull !== false;
    this.modelState = ModelState.forRequest(limits.errors, (key) =>
      new PostedValues(sources.usedLayers, limits).getAll(key),
    );
  }

  /** The request's time zone, with no culture. */
  get conventions(): TextConventions {
    return (this.invariant ??= { timeZone: valueFor(this.options.timeZone, this.request) ?? 'UTC' });
  }

  conventionsFor({ isCultured }: Input): TextConventions {
    if (!isCultured) return this.conventions;
    if (!this.cultured) {
      const locale = valueFor(this.options.culture, this.request);
      this.cultured = {
        timeZone: this.conventions.timeZone,
        culture: locale ? cultureOf(locale) : undefined,
      };
    }
    return this.cultured;
  }

  /** Everything outside the URL and the body that binding has depended on. */
  ambientValues(): AmbientValue[] {
    const timeZone = { source: 'option', name: 'timeZone', value: this.conventions.timeZone };
    return [...this.sources.ambient.values(), timeZone];
  }

  // Past a limit binding stops at once, even for a handler that takes the ModelState.

  countValue(): void {
    checkValueCount(++this.counts.values, this.limits);
  }

  countModel(): void {
    checkObjectCount(++this.counts.models, this.limits);
  }

  /** An input's items. A JSON list is measured first, since an input for each item takes far more memory. */
  itemsOf(input: Input, repeated: boolean, path: FieldPath): readonly Item[] | undefined {
    this.checkItemCount(listLengthOf(input) ?? 0, path);
    return input.items(repeated);
  }

  checkItemCount(count: number, path: FieldPath): void {
    const max = this.limits.collectionItems;
    if (count > max) throw invalidField(path.key, `${path.leaf} has more than ${max} items`);
  }

  checkDepth(depth: number, path: FieldPath): void {
    const max = this.limits.depth;
    if (depth > max) throw invalidField(path.key, `${path.leaf} is nested more than ${max} levels deep`);
  }

  checkKeyLength(key: string, path: FieldPath): void {
    const max = this.limits.keyLength;
    if (key.length > max)
      throw invalidField(path.key, `${path.leaf} has a key longer than ${max} characters`);
  }
}
