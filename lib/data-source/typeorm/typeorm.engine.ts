import type { ObjectLiteral } from 'typeorm';
import { type Field, fieldOf } from '../fields/field.js';
import type { ColumnOptions } from '../sql/column.options.js';
import type { Entry } from '../sql/row-set.js';
import { ALIAS_PREFIX, Selection } from '../sql/selection.js';
import type { SqlColumn, SqlDialectName, SqlEngine, SqlPage, SqlRecord } from '../sql/sql-engine.js';
import { type Sql, sql } from '../sql/sql.js';
import { typedValue } from '../sql/stored-values.js';
import { checkShape, copyOf, dataSourceOf } from './builder.js';
import { EntityColumns } from './entity-columns.js';
import { loadEntities } from './entity.loader.js';
import type { Builder } from './entity-paths.js';

const DIALECTS: readonly (readonly [drivers: RegExp, dialect: SqlDialectName])[] = [
  [/postgres/, 'postgres'],
  [/mysql|mariadb/, 'mysql'],
  [/sqlite|sqljs/, 'sqlite'],
];

/** Runs one request. It owns its builder, and copies it again for each query. */
export class TypeOrmEngine<Entity extends ObjectLiteral> implements SqlEngine<Entity> {
  readonly dialect: SqlDialectName;
  readonly key: readonly string[];
  readonly repeatsRows: boolean;
  readonly isPooled: boolean;

  private readonly columns: EntityColumns;
  private readonly parameters: ObjectLiteral = {};
  /** What rows show besides the columns that TypeORM loads. */
  private readonly extras: { sql: string; put(row: Entity, stored: unknown): void }[] = [];
  private parameterCount = 0;

  constructor(
    private readonly builder: Builder<Entity>,
    listed: readonly Field[],
    options: ColumnOptions<string>,
  ) {
    const { type } = dataSourceOf(builder).options;
    this.dialect = DIALECTS.find(([drivers]) => drivers.test(type))?.[1] ?? (type as SqlDialectName);
    this.isPooled = this.dialect !== 'sqlite' && !Reflect.get(builder, 'queryRunner');
    const columns = (this.columns = new EntityColumns(builder, this.dialect, options));
    checkShape(builder, columns.paths);
    for (const { name } of listed) if (!columns.computed(name)) columns.paths.include(name);
    this.showComputed(listed);
    this.key = columns.key;
    this.repeatsRows = columns.paths.repeatsRows;

    // The request decides the page, and one cache id cannot stand for every page.
    builder.skip(undefined).take(undefined).offset(undefined).limit(undefined).distinct(false);
    builder.expressionMap.cacheId = '';
  }

  column(field: string): SqlColumn | undefined {
    return this.columns.listed(field);
  }

  shownColumn(field: string): SqlColumn | undefined {
    return this.columns.shown(field);
  }

  select(columns: string, where: Sql): Sql {
    const query = this.narrowed(where).select(columns).orderBy().setOption('disable-global-order');
    query.expressionMap.lockMode = undefined;
    const text = query.getQuery();
    Object.assign(this.parameters, query.getParameters());
    return sql`${text}`;
  }

  run(statement: Sql): Promise<SqlRecord[]> {
    const text = this.textOf(statement);
    // A builder, so that it runs where the caller's would: in its transaction, or on a replica.
    const query = this.builder.createQueryBuilder().setParameters(this.parameters);
    query.getQuery = () => text;
    return query.getRawMany();
  }

  async page({ columns, where, orderBy, range }: SqlPage): Promise<Entry<Entity>[]> {
    const query = this.narrowed(where).limit(range?.limit).offset(range?.offset);
    const keys = this.key.map((name) => (this.column(name) as SqlColumn).sql);
    // TypeORM appends a direction to each entry. The caller's own order is left to arrange an entity's children.
    const childOrder = this.repeatsRows ? query.expressionMap.orderBys : {};
    query.expressionMap.orderBys = { [`${orderBy}, ${keys[0]}`]: 'ASC', ...childOrder };

    const own = new Selection('e');
    const keyAliases = this.repeatsRows ? keys.map((key) => own.add(key)) : [];
    const extras = this.extras.map((extra) => ({ ...extra, alias: own.add(extra.sql) }));
    for (const [alias, expression] of Object.entries({ ...columns, ...own.byAlias }))
      query.addSelect(`(${expression})`, alias);

    const entries = await loadEntities(query, this.columns.paths, keyAliases);
    for (const { row, record } of entries) for (const { put, alias } of extras) put(row, record[alias]);
    return entries;
  }

  /** Has each row show a foreign key that no property holds, as a tree's rows must show their parent's key. */
  showForeignKey(name: string): void {
    const { column } = this.columns.paths.locateForeignKey(name) ?? {};
    if (!column?.isVirtual) return;
    const put = (row: Entity, stored: unknown): void => {
      const value: unknown = dataSourceOf(this.builder).driver.prepareHydratedValue(stored, column);
      if (!name.includes('.')) Reflect.set(row, name, value);
      else if (value !== null && !column.relationMetadata?.getEntityValue(row))
        column.relationMetadata?.setEntityValue(row, column.referencedColumn?.createValueMap(value));
    };
    this.extras.push({ sql: (this.column(name) as SqlColumn).sql, put });
  }

  /** Has each row show the listed computed fields, or every alias if the builder selects nothing else. */
  private showComputed(listed: readonly Field[]): void {
    const { selects } = this.builder.expressionMap;
    const aliases = selects.flatMap(({ aliasName }) => (aliasName ? fieldOf(aliasName, undefined) : []));
    for (const field of aliases.length === selects.length ? [...listed, ...aliases] : listed) {
      const sql = field.name.includes('.') ? undefined : this.columns.computed(field.name);
      const put = (row: Entity, stored: unknown): void => {
        if (row[field.name] === undefined) Reflect.set(row, field.name, typedValue(stored, field));
      };
      if (sql) this.extras.push({ sql, put });
    }
  }

  /** `andWhere` would bind to the last branch of a caller's `OR`. This slot is put beside the whole. */
  private narrowed(where: Sql): Builder<Entity> {
    const query = copyOf(this.builder);
    const own = query.expressionMap.extraAppendedAndWhereCondition;
    const text = this.textOf(where);
    query.expressionMap.extraAppendedAndWhereCondition = own ? `(${own}) AND ${text}` : text;
    return query.setParameters(this.parameters);
  }

  /** Each value is a list of one, because some drivers write a lone number into the SQL itself. */
  private textOf(fragment: Sql): string {
    const nameOf = (index: number): string => `${ALIAS_PREFIX}${this.parameterCount + index}`;
    const { text, values } = fragment.render((index) => `:...${nameOf(index)}`);
    for (const [index, value] of values.entries()) this.parameters[nameOf(index)] = [value];
    this.parameterCount += values.length;
    return text;
  }
}
