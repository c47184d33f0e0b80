import type { Dialect } from './dialects/dialect.js';
import type { SqlRecord } from './sql-engine.js';
import type { SqlField } from './sql-fields.js';
import { fromStored, selectable } from './stored-values.js';

/** Selects a group's key, and reads it back. */
export class GroupKey {
  private readonly keyAlias: string;
  private readonly identityAlias: string;

  constructor(
    private readonly field: SqlField,
    dialect: Dialect,
    select: (expression: string) => string,
  ) {
    this.keyAlias = select(selectable(field.value, field, dialect));
    // A database may tell apart times that one `Date` stands for.
    this.identityAlias = field.kind === 'date' ? select(dialect.text(field.value)) : this.keyAlias;
  }

  keyIn(record: SqlRecord): unknown {
    return fromStored(record[this.keyAlias], this.field);
  }

  /** The same for the records of one group, whichever query gave them. */
  identityIn(record: SqlRecord): unknown {
    return this.field.kind === 'date' ? record[this.identityAlias] : this.keyIn(record);
  }
}

/** Tells a group from those with the same key under other parents. */
export function pathIn(record: SqlRecord, keys: readonly GroupKey[]): string {
  return JSON.stringify(keys.map((key) => key.identityIn(record)));
}
