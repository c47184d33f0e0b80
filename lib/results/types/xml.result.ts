import { Exclude } from 'class-transformer';
import type { XmlWriteOptions } from '../../serialization/xml/xml.serializer.js';
import { ActionResult, checkedStatus, type ResultOptions } from './action-result.js';

/** Options of `xml`. */
export interface XmlResultOptions extends XmlWriteOptions, ResultOptions {}

/** A value to send as XML. */
@Exclude()
export class XmlResult<Value = unknown> extends ActionResult {
  readonly kind = 'xml';
  readonly status: number | undefined;
  readonly options: XmlWriteOptions;

  /** @internal */
  constructor(
    readonly value: Value,
    { status, ...options }: XmlResultOptions,
  ) {
    super();
    this.status = checkedStatus('xml()', status);
    this.options = options;
  }
}

/**
 * Sends a DTO, a plain object, a list or an `XDocument` as XML. `@Exclude` and the `@Xml*` decorators hold. By
 * default it is UTF-8 with a declaration, on one line, with no DOCTYPE and no prefix that is not needed.
 *
 * @example
 * ```ts
 * xml({ id: 7 }, { root: 'Order', indent: true });
 * ```
 */
export function xml<Value>(value: Value, options: XmlResultOptions = {}): XmlResult<Value> {
  return new XmlResult(value, options);
}
