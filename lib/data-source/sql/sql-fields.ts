import { unwrapType } from '../../models/types/binding-type.js';
import { scalarTypeOf } from '../../models/types/scalar-types.js';
import { type Field, type FieldKind, fieldOf, isDecimal } from '../fields/field.js';
import type { FieldSource } from '../query/query.resolver.js';
import { misuse } from '../result/result.options.js';
import type { Dialect } from './dialects/dialect.js';
import type { SqlColumn, SqlEngine } from './sql-engine.js';
import { throughTransformer } from './transformed-column.js';
import { shownTypeOf, storesDigits, type Transformer } from './transformer.js';

export type Storage = SqlColumn['storage'];

export interface SqlField extends Field {
  readonly column: SqlColumn;
  /** The expression that compares, sorts and adds up as the rows' values would in memory. */
  readonly value: string;
  /** Set if rows show something other than `value`. */
  readonly transformer?: Transformer;
}

/** The fields of an engine. */
export class SqlFields implements FieldSource<SqlField> {
  /** `storages` holds what the database has told about fields, by name. */
  constructor(
    private readonly engine: SqlEngine<unknown>,
    private readonly dialect: Dialect,
    private readonly storages?: ReadonlyMap<string, Storage>,
  ) {}

  listed(listed: Field): SqlField | undefined {
    const column = this.engine.column(listed.name);
    if (!column)
      throw misuse(`the listed field "${listed.name}" is no column. Say where it is in the columns option.`);
    const own = shownField(listed.name, column);
    // Drivers give bigints, decimals and days as text, so a row class says `string` for them. The column's type wins.
    const isBetter = listed.kind === 'text' && (own.kind === 'number' || own.kind === 'date');
    const field = listed.kind === 'unknown' || isBetter ? own : listed;
    if (field.kind !== 'unknown') return this.withColumn(field, column);
    // An engine that describes its columns gives no type to one that cannot be compared, such as JSON.
    if (this.engine.shownColumn) return undefined;
    throw misuse(
      `nothing tells the type of "${listed.name}". Name it, as in @BindProperty({ type: String }).`,
    );
  }

  shown(name: string): SqlField | undefined {
    const column = this.engine.shownColumn?.(name);
    const field = column && shownField(name, column);
    return field?.type && column && this.withColumn(field, column);
  }

  /** A field that the app names as a key. It stays as it is stored, so that its index gives the order. */
  key(name: string, option: string): SqlField {
    const column = this.engine.column(name);
    if (!column)
      throw misuse(`the rows have no "${name}". Name one of their columns in the ${option} option.`);
    return { ...storedField(name, column), column, value: column.sql };
  }

  /** The same for a key whose values are sent, as those of a tree's parents are. */
  shownKey(name: string, option: string): SqlField {
    const key = this.key(name, option);
    const field = shownField(name, key.column);
    const { transformer } = throughTransformer(field, key.column, key.kind, this.dialect);
    return transformer ? { ...key, ...field, transformer } : key;
  }

  private withColumn(field: Field, described: SqlColumn): SqlField {
    const storage = this.storages?.get(field.name) ?? described.storage;
    const declared = storedField(field.name, described).kind;
    const number = field.kind === 'number' ? this.numberInText(field, described, declared) : undefined;
    const stored = { ...described, storage, sql: number ?? plainSqlOf(described.sql, storage) };
    const kind = number ? 'number' : declared;
    const { column, transformer, refusals } = throughTransformer(field, stored, kind, this.dialect);
    return {
      ...field,
      isMany: column.isMany,
      refusals: { ...refusals, ...column.refusals },
      column,
      transformer,
      value: this.valueOf({ ...field, kind: transformer?.storedKind ?? field.kind }, column),
    };
  }

  /** A number that may be kept as text, which would sort 100 before 20, as a number. Undefined for any other. */
  private numberInText(field: Field, column: SqlColumn, declared: FieldKind): string | undefined {
    const { sql, storage, transformer, members } = column;
    if (members || (transformer && !storesDigits(transformer))) return undefined;
    const { dialect } = this;
    // A view's column may be declared `string` only because drivers give decimals as text.
    if (declared === 'text' && storage !== 'unknown')
      return dialect.decimal(`NULLIF(${dialect.text(sql)}, '')`);
    // SQLite has no exact type for a decimal, so apps often keep one as text.
    const mayBeText = this.engine.dialect === 'sqlite' && isDecimal(field) && declared !== 'number';
    return mayBeText ? dialect.decimal(`NULLIF(${sql}, '')`) : undefined;
  }

  private valueOf({ kind, type }: Field, { sql, storage, members }: SqlColumn): string {
    const { dialect } = this;
    if (kind === 'date') return storage === 'day' ? sql : dialect.instant(sql);
    // A 4-byte 0.1 is not 0.1, and a native enum sorts in the order in which it was declared.
    if (kind === 'number') return storage === 'float' || members ? dialect.decimal(dialect.text(sql)) : sql;
    if (kind === 'time') return dialect.timeOfDay?.(sql) ?? sql;
    if (kind !== 'text') return sql;
    if (members || type?.name === 'enum') return dialect.text(sql);
    return storage === 'uuid' || type?.name === 'uuid' ? dialect.uuid(sql) : sql;
  }
}

/** PostgreSQL's `money` compares with no other number, and a cast to text gives an `inet` a mask. */
function plainSqlOf(sql: string, storage: Storage): string {
  if (storage === 'money') return `CAST(${sql} AS numeric)`;
  return storage === 'inet' ? `abbrev(${sql})` : sql;
}

function storedField(name: string, { type }: SqlColumn): Field {
  return fieldOf(name, scalarTypeOf(unwrapType(type)));
}

function shownField(name: string, column: SqlColumn): Field {
  const stored = storedField(name, column);
  const { transformer, storage } = column;
  return transformer && storage !== 'day' ? fieldOf(name, shownTypeOf(transformer, stored)) : stored;
}
