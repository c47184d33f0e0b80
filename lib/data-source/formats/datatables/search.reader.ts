import { BOOLEAN, type Field } from '../../fields/field.js';
import { MAX_TEXT_LENGTH } from '../../query/operand.js';
import { isBlank, memberOf, type Posted, type Reading } from '../../request/reading.js';
import { FieldFilters, hitInAny, join, type MaybeFilter } from '../field-filters.js';
import type { GridInput } from '../grid-format.js';
import { readChoices } from './choices.js';
import { type Column, columnAt, labelOf } from './columns.js';

const WORD = /!?["“][^"”]+["”]|[^ ]+/g;

/** Reads the searches of one request: the table's, and each column's. */
export class SearchReader {
  private readonly reading: Reading;
  private wordCount = 0;

  constructor(
    private readonly input: GridInput,
    private readonly columns: readonly Column[],
  ) {
    this.reading = input.reading;
  }

  ofTable(): MaybeFilter[] {
    const { reading, columns } = this;
    const search = reading.object(this.input.find('search'));
    const value = memberOf(search, 'value');
    if (this.isPattern(search)) reading.problems.add(value, 'cannot be a regular expression');
    const groups = ['groups', 'groupsFixed'].flatMap((key) =>
      reading.objects(memberOf(search, key)).map((group) => {
        const indexes = reading.items(memberOf(group, 'columns'));
        const members = indexes.flatMap((index) => columnAt(index, columns, this.input) ?? []);
        const term = key === 'groups' ? memberOf(group, 'term') : this.fixedTerm(group);
        return members.length === 1
          ? this.inColumn(term, members[0] as Column)
          : this.inColumns(term, members);
      }),
    );
    return [...[value, ...this.fixedTerms(search)].map((term) => this.inColumns(term, columns)), ...groups];
  }

  ofColumn(column: Column): MaybeFilter[] {
    const search = memberOf(column.posted, 'search');
    const value = memberOf(search, 'value');
    const own = this.isPattern(search) ? this.byPattern(value, column) : this.inColumn(value, column);
    return [own, ...this.fixedTerms(search).map((term) => this.inColumn(term, column))];
  }

  /** A search by words in one column. */
  inColumn(term: Posted, column: Column): MaybeFilter {
    const filters = isBlank(term) ? undefined : this.filtersOf(column, term);
    return filters && (column.isSearchable ? this.byWords(term, [filters]) : filters.none());
  }

  /** Reports a column that has no field. */
  filtersOf(column: Column, at: Posted): FieldFilters | undefined {
    return this.input.fields.filtersOf(labelOf(column), at, this.reading);
  }

  private inColumns(term: Posted, columns: readonly Column[]): MaybeFilter {
    if (isBlank(term)) return undefined;
    const { searched, all } = this.input.fields;
    const fields = (searched ?? all).filter((field) =>
      columns.some((one) => one.isSearchable && one.field === field),
    );
    return this.byWords(
      term,
      fields.map((field) => new FieldFilters(field, term, this.reading)),
    );
  }

  /** Each word must hit one of the fields, and one that is led by `!` none of them. */
  private byWords(term: Posted, fields: readonly FieldFilters[]): MaybeFilter {
    const anyField = new FieldFilters(this.input.fields.all[0] as Field, term, this.reading);
    const words = this.textOf(term).match(WORD) ?? [];
    this.reading.checkLength((this.wordCount += words.length), term);
    const parts = words.map((written) => {
      const isNegated = written.startsWith('!');
      const word = written
        .slice(Number(isNegated))
        .replace(/^“(.*)”$/s, '$1')
        .replaceAll('"', '');
      if (!isNegated) return word === '' ? undefined : hitInAny(word, fields, anyField);
      // The grid ignores an exclusion of one letter, which would empty the table while it is being typed.
      return word.length < 2
        ? undefined
        : join(
            'and',
            fields.map((filters) => filters.hit(word, true)),
          );
    });
    return join('and', parts);
  }

  private byPattern(term: Posted, column: Column): MaybeFilter {
    const filters = this.filtersOf(column, term);
    if (!filters) return undefined;
    const filter = readChoices(this.textOf(term), filters);
    if (filter) return column.isSearchable ? filter : filters.none();
    const allowed = filters.isText ? 'plain choices such as ^a$|^b' : 'whole values such as ^(1|2)$';
    return this.reading.refuse(term, `can be a regular expression only of ${allowed}`);
  }

  private isPattern(search: Posted): boolean {
    return (
      !isBlank(memberOf(search, 'value')) && this.reading.scalar(memberOf(search, 'regex'), BOOLEAN) === true
    );
  }

  private fixedTerms(search: Posted): Posted[] {
    return this.reading.objects(memberOf(search, 'fixed')).map((fixed) => this.fixedTerm(fixed));
  }

  private fixedTerm(fixed: Posted): Posted {
    const term = memberOf(fixed, 'term');
    if (term.input?.value === 'function')
      this.reading.problems.add(term, 'is a function, which only the browser can run');
    return term;
  }

  private textOf(term: Posted): string {
    const text = String(this.reading.value(term) ?? '');
    if (text.length <= MAX_TEXT_LENGTH) return text;
    return this.reading.problems.stop(term, `must have at most ${MAX_TEXT_LENGTH} characters`);
  }
}
