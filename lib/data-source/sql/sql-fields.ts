import { unwrapType } from '../../models/types/binding-type.js';
import { scalarTypeOf } from '../../models/types/scalar-types.js';
import { type Field, fieldOf } from '../fields/field.js';
import type { FieldSource } from '../query/query.resolver.js';
import { misuse } from '../result/result.options.js';
import type { Dialect } from './dialects/dialect.js';
import type { SqlColumn, SqlEngine } from './sql-engine.js';

export interface SqlField extends Field {
  readonly column: SqlColumn;
  /** The expression that compares, sorts and adds up as the rows' values would in memory. */
  readonly value: string;
}

/** The fields of an engine. */
export class SqlFields implements FieldSource<SqlField> {
  constructor(
    private readonly engine: SqlEngine<unknown>,
    private readonly dialect: Dialect,
  ) {}

  listed(listed: Field): SqlField | undefined {
    const column = this.engine.column(listed.name);
    if (!column)
      throw misuse(`the listed field "${listed.name}" is no column. Say where it is in the columns option.`);
    const stored = storedField(listed.name, column);
    // Drivers give bigints, decimals and days as text, so a row class says `string` where the column knows better.
    const isBetter = listed.kind === 'text' && (stored.kind === 'number' || stored.kind === 'date');
    const field = listed.kind === 'unknown' || isBetter ? stored : listed;
    if (field.kind !== 'unknown') return this.withColumn(field, column);
    // An engine that describes its columns gives no type to one that cannot be compared, such as JSON.
    if (this.engine.shownColumn) return undefined;
    throw misuse(
      `nothing tells the type of "${listed.name}". Name it, as in @BindProperty({ type: String }).`,
    );
  }

  shown(name: string): SqlField | undefined {
    const column = this.engine.shownColumn?.(name);
    return column?.type && this.withColumn(storedField(name, column), column);
  }

  /** A field that the app names as a key. It stays as it is stored, so that its index gives the order. */
  key(name: string, option: string): SqlField {
    const column = this.engine.column(name);
    if (column) return { ...storedField(name, column), column, value: column.sql };
    throw misuse(`the rows have no "${name}". Name one of their columns in the ${option} option.`);
  }

  private withColumn(field: Field, column: SqlColumn): SqlField {
    return { ...field, isMany: column.isMany, column, value: this.valueOf(field, column) };
  }

  private valueOf({ kind, type }: Field, { sql, storage, members }: SqlColumn): string {
    const { dialect } = this;
    if (kind === 'date') return storage === 'day' ? sql : dialect.instant(sql);
    // A 4-byte 0.1 is not 0.1, and a native enum sorts in the order in which it was declared.
    if (kind === 'number') return storage === 'float' || members ? dialect.decimal(dialect.text(sql)) : sql;
    if (members || type?.name === 'enum') return dialect.text(sql);
    return storage === 'uuid' || type?.name === 'uuid' ? dialect.uuid(sql) : sql;
  }
}

function storedField(name: string, { type }: SqlColumn): Field {
  return fieldOf(name, scalarTypeOf(unwrapType(type)));
}
