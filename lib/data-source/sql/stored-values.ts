import { types } from 'node:util';
import { quote } from '../../core/invalid-input.js';
import { type Field, isDecimal } from '../fields/field.js';
import { dayHeldIn, toTimeText } from '../query/days.js';
import { toDecimalText } from '../query/decimals.js';
import { exactNumber } from '../query/numbers.js';
import { type Condition, isTextMatch, type Operand } from '../query/query.js';
import { RefusedRequest } from '../request/refused-request.js';
import type { Dialect } from './dialects/dialect.js';
import type { SqlField } from './sql-fields.js';

/** A condition on what rows show, as one on what their column stores. */
export function storedCondition(condition: Condition<SqlField>): Condition<SqlField> {
  const { field, test, operands } = condition;
  const { transformer } = field;
  if (!transformer || isTextMatch(test)) return condition;
  const refuse = (): never => {
    const reason = 'its transformer cannot store that value. Query a column that holds the value itself';
    throw RefusedRequest.at('filter', `filter cannot compare ${quote(field.name)}: ${reason}`);
  };
  const store = (operand: Operand): unknown => {
    if (transformer.changesNothing) return transformer.store(operand) ?? operand;
    const spellings = condition.ignoresCase ? spellingsOf(String(operand)) : [operand];
    return spellings.map((one) => transformer.store(one)).find((one) => one !== undefined);
  };
  const stored = {
    ...condition,
    field: { ...field, kind: transformer.storedKind },
    operands: operands.map(store).filter((one) => one !== undefined) as Operand[],
    ignoresCase: condition.ignoresCase && transformer.changesNothing,
  };
  if (stored.operands.length === operands.length) return stored;
  if (test === 'in') return transformer.isReversible ? stored : refuse();

  // No row shows the bound itself, so the stored value next to it takes its place.
  const [bound] = operands as [Operand];
  const neighbour = transformer.storeRounded(bound) as Operand;
  const isAbove = Number(transformer.show(neighbour) ?? refuse()) > Number(bound);
  const [below, above] = isAbove ? (['lt', 'gte'] as const) : (['lte', 'gt'] as const);
  return { ...stored, test: test === 'lt' || test === 'lte' ? below : above, operands: [neighbour] };
}

function spellingsOf(text: string): string[] {
  const lower = text.toLowerCase();
  return [text, lower, text.toUpperCase(), lower.replace(/^./u, (first) => first.toUpperCase())];
}

/** Selects a field's value so that no driver rounds it or moves it into the server's time zone. */
export function selectable(value: string, field: SqlField, dialect: Dialect): string {
  const isCalendar = field.kind === 'day' || field.kind === 'time' || field.column.storage === 'day';
  return field.type?.name === 'bigint' || isCalendar ? dialect.text(value) : value;
}

/** What rows are grouped by. A row shows a time to the millisecond, though its column may hold more. */
export function groupedValue({ kind, value, column, transformer }: SqlField, dialect: Dialect): string {
  const isInstant = (transformer?.storedKind ?? kind) === 'date' && column.storage !== 'day';
  return isInstant && dialect.toMilliseconds ? dialect.toMilliseconds(value) : value;
}

/** A group's key or an aggregate, the same whichever driver read it. */
export function fromStored(stored: unknown, field: SqlField): unknown {
  const { transformer } = field;
  if (!transformer || stored === null || stored === undefined) return typedValue(stored, field);
  const value = typedValue(stored, { kind: transformer.storedKind, type: field.type });
  // A decimal's places would not survive the trip.
  if (transformer.changesNothing && field.kind === 'number') return value;
  return typedValue(transformer.show(value) ?? value, field);
}

/** Drivers give decimals as text, and booleans and SQLite's dates as numbers. */
export function typedValue(value: unknown, field: Pick<Field, 'kind' | 'type'>): unknown {
  if (value === null || value === undefined) return null;
  switch (field.kind) {
    case 'number':
      if (isDecimal(field)) return toDecimalText(value);
      return typeof value === 'number' ? value : exactNumber(String(value));
    case 'boolean':
      return Number(Buffer.isBuffer(value) ? value[0] : value) !== 0;
    case 'date':
      return typeof value === 'number' || typeof value === 'bigint' ? new Date(Number(value)) : value;
    case 'day':
      return types.isDate(value) ? dayHeldIn(value) : value;
    case 'time':
      return typeof value === 'string' || types.isDate(value) ? toTimeText(value) : value;
    default:
      return value;
  }
}
