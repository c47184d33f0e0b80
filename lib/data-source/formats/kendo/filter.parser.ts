import type { FieldPath } from '../../../binding/read/field-path.js';
import { dateType } from '../../../models/types/date.type.js';
import { Refusal } from '../../../models/types/scalar-type.js';
import { quote } from '../../../core/invalid-input.js';
import { exactNumber, numberTextOf } from '../../query/numbers.js';
import type { FilterDescriptor, FilterNode, FilterOperator, FilterValue } from '../../request/descriptors.js';
import { operatorNamed, takesValue } from '../../request/operators.js';
import { type Place, postedAt } from '../../request/origin.js';
import type { Reading } from '../../request/reading.js';

const WORD = /[^~(),']*/y;
const LIST_ITEM = /[^~(),]*/y;
const CONNECTIVES = { and: /~and~/iy, or: /~or~/iy };
const OPERAND_SEPARATOR = /~(?!and~|or~)/iy;
const DATE_OPENING = /datetime(?=')/iy;
const TERM_END = /(?=[~)]|$)/y;
const KEYWORDS = new Map(Object.entries({ true: true, false: false, null: null, undefined: null }));

/** Reads the mvc dialect's filter, such as `(name~contains~'a'~or~id~gt~5)~and~shipped~eq~true`. */
export class FilterParser {
  private offset = 0;

  constructor(
    private readonly text: string,
    private readonly path: FieldPath,
    private readonly reading: Reading,
  ) {}

  parse(): FilterNode | undefined {
    const filter = this.expression(1);
    return this.offset < this.text.length ? this.expected('"~and~", "~or~" or its end') : filter;
  }

  private get here(): Place {
    return { path: this.path, offset: this.offset };
  }

  private expression(depth: number): FilterNode | undefined {
    return this.joined('or', () => this.joined('and', () => this.term(depth)));
  }

  private joined(logic: 'and' | 'or', operand: () => FilterNode | undefined): FilterNode | undefined {
    const filters: FilterNode[] = [];
    do {
      const filter = operand();
      if (filter) filters.push(filter);
    } while (this.take(CONNECTIVES[logic]));
    return filters.length > 1 ? { logic, filters } : filters[0];
  }

  /** Undefined for an empty group, which clients write as nothing at all. */
  private term(depth: number): FilterNode | undefined {
    if (this.take(TERM_END) !== undefined) return undefined;
    if (this.text[this.offset] !== '(') return this.condition();
    this.reading.checkDepth(depth, this.here);
    this.offset++;
    const filter = this.expression(depth + 1);
    this.expect(')');
    return filter;
  }

  private condition(): FilterDescriptor {
    this.reading.countCondition(this.here);
    const first = this.word('a field');
    const isCall = this.accept('(');
    if (!isCall) this.expect('~');
    const second = this.word(isCall ? 'a field' : 'an operator');
    const [field, name] = isCall ? [second, first] : [first, second];
    const operator =
      operatorNamed(name.text) ??
      this.reading.problems.stop(name, `names the unknown operator ${quote(name.text)}`);

    const hasOperand = isCall ? this.accept(',') : this.take(OPERAND_SEPARATOR) !== undefined;
    if (!hasOperand && takesValue(operator)) this.expected('a value');
    const places = { field, operator: name, value: this.here, aggregate: name };
    const value = hasOperand ? this.operand(operator) : undefined;
    if (isCall) this.expect(')');

    const descriptor: FilterDescriptor = { field: field.text, operator };
    if (takesValue(operator)) descriptor.value = value;
    if (!this.reading.ignoresCase) descriptor.ignoreCase = false;
    return postedAt(descriptor, (part) => places[part]);
  }

  private operand(operator: FilterOperator): FilterDescriptor['value'] {
    if (operator !== 'in' && takesValue(operator)) return this.literal(false);
    if (this.take(TERM_END) !== undefined) return [];
    if (operator !== 'in') return this.literal(true);
    const values: FilterValue[] = [];
    do {
      this.reading.countListValue(this.here);
      values.push(this.literal(true));
    } while (this.accept(','));
    return values;
  }

  /** Clients write a list with `Array.prototype.toString`, so its text has no quotes. */
  private literal(allowsBareText: boolean): FilterValue {
    const start = this.offset;
    if (this.take(DATE_OPENING)) return this.date({ path: this.path, offset: start });
    if (this.text[start] === "'") return this.quoted();
    const word = this.take(LIST_ITEM) ?? '';
    const keyword = KEYWORDS.get(allowsBareText ? word : word.toLowerCase());
    if (keyword !== undefined) return keyword;
    const number = numberTextOf(word);
    // `007` stays as it was written, since the field may turn out to be text.
    if (number !== undefined) return String(exactNumber(number)) === number ? exactNumber(number) : word;
    if (allowsBareText) return word;
    this.offset = start;
    return this.expected("a value such as 'text', 1.5, true, null or datetime'2031-03-09T14-05-00'");
  }

  private quoted(): string {
    const start = this.here;
    const from = this.offset + 1;
    do {
      const close = this.text.indexOf("'", this.offset + 1);
      if (close < 0) this.reading.problems.stop(start, 'has a quote that is never closed');
      this.offset = close + 1;
    } while (this.text[this.offset] === "'");
    return this.text.slice(from, this.offset - 1).replaceAll("''", "'");
  }

  private date(place: Place): Date {
    const text = this.quoted();
    const date = dateType.fromText(text.replace(/(T\d\d)-(\d\d)-(\d\d)/, '$1:$2:$3'), this.reading);
    if (date !== undefined && !(date instanceof Refusal)) return date as Date;
    const reason = date?.reason ?? "must be a date such as datetime'2031-03-09T14-05-00'";
    return this.reading.problems.stop(place, `${reason}, but ${quote(text)} was sent`);
  }

  private word(what: string): Place & { text: string } {
    return { ...this.here, text: this.take(WORD) || this.expected(what) };
  }

  private take(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.offset;
    const match = pattern.exec(this.text)?.[0];
    this.offset += match?.length ?? 0;
    return match;
  }

  private accept(character: string): boolean {
    const isNext = this.text[this.offset] === character;
    if (isNext) this.offset++;
    return isNext;
  }

  private expect(character: string): void {
    if (!this.accept(character)) this.expected(`"${character}"`);
  }

  private expected(what: string): never {
    const found = this.offset < this.text.length ? `has ${quote(this.text.slice(this.offset))}` : 'ends';
    return this.reading.problems.stop(this.here, `needs ${what}, but ${found}`);
  }
}
