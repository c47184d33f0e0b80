import { identityOf } from '../result/grouping.js';
import type { Dialect } from './dialects/dialect.js';
import type { SqlRecord } from './sql-engine.js';
import type { SqlField } from './sql-fields.js';
import { fromStored, groupedValue, selectable } from './stored-values.js';

/** Selects a group's key, and reads it back. */
export class GroupKey {
  private readonly keyAlias: string;
  private readonly identityAlias: string | undefined;

  constructor(
    private readonly field: SqlField,
    dialect: Dialect,
    select: (expression: string) => string,
  ) {
    const value = groupedValue(field, dialect);
    this.keyAlias = select(selectable(value, field, dialect));
    // A driver gives one `Date` for two wall-clock times where the server's clocks skip an hour.
    this.identityAlias = field.kind === 'date' ? select(dialect.text(value)) : undefined;
  }

  keyIn(record: SqlRecord): unknown {
    return fromStored(record[this.keyAlias], this.field);
  }

  /** The same for the records of one group, whichever query gave them. */
  identityIn(record: SqlRecord): unknown {
    return this.identityAlias ? record[this.identityAlias] : identityOf(this.keyIn(record), this.field);
  }
}

/** Tells a group from those with the same key under other parents. */
export function pathIn(record: SqlRecord, keys: readonly GroupKey[]): string {
  return JSON.stringify(keys.map((key) => key.identityIn(record)));
}
