import type { ObjectLiteral } from 'typeorm';
import type { Field } from '../fields/field.js';
import { partition } from '../result/grouping.js';
import type { ColumnOptions } from '../sql/column.options.js';
import type { Entry } from '../sql/row-set.js';
import { ALIAS_PREFIX, Selection } from '../sql/selection.js';
import type { SqlColumn, SqlDialectName, SqlEngine, SqlPage, SqlRecord } from '../sql/sql-engine.js';
import { type Sql, sql } from '../sql/sql.js';
import { typedValue } from '../sql/stored-values.js';
import { EntityColumns } from './entity-columns.js';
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
  private parameterCount = 0;

  constructor(
    private readonly builder: Builder<Entity>,
    private readonly listed: readonly Field[],
    options: ColumnOptions<string>,
  ) {
    // TypeORM 0.3 has only `connection`.
    const { type } = (builder.dataSource ?? builder.connection).options;
    this.dialect = DIALECTS.find(([drivers]) => drivers.test(type))?.[1] ?? (type as SqlDialectName);
    this.isPooled = this.dialect !== 'sqlite' && !Reflect.get(builder, 'queryRunner');
    const columns = (this.columns = new EntityColumns(builder, this.dialect, options));
    for (const { name } of listed) if (!columns.computed(name)) columns.paths.include(name);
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
    const computed = this.listed.flatMap(({ name, kind }) => {
      const expression = name.includes('.') ? undefined : this.columns.computed(name);
      return expression ? { name, kind, alias: own.add(expression) } : [];
    });
    for (const [alias, expression] of Object.entries({ ...columns, ...own.byAlias }))
      query.addSelect(`(${expression})`, alias);
    const borrowed = this.selectPrimaryKey(query);

    const { entities, raw } = await query.getRawAndEntities<SqlRecord>();
    const records = this.repeatsRows ? firstOfEach(raw, keyAliases) : raw;
    return entities.map((row, index) => {
      const record = records[index] as SqlRecord;
      for (const property of borrowed) Reflect.deleteProperty(row, property);
      for (const { name, kind, alias } of computed)
        if (row[name] === undefined) Reflect.set(row, name, typedValue(record[alias], kind));
      return { row, record };
    });
  }

  /** TypeORM drops an entity whose selected columns are all null. Gives the properties that this added. */
  private selectPrimaryKey(query: Builder<Entity>): string[] {
    const { paths } = this.columns;
    const missing = paths.root.metadata.primaryColumns.filter(
      (column) => !paths.isSelected({ node: paths.root, column }),
    );
    query.addSelect(missing.map(({ propertyPath }) => `${paths.root.alias}.${propertyPath}`));
    return missing.map(({ propertyPath }) => propertyPath);
  }

  /** `andWhere` would bind to the last branch of a caller's `OR`. This slot is put beside the whole. */
  private narrowed(where: Sql): Builder<Entity> {
    const query = this.builder.clone();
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

function firstOfEach(records: readonly SqlRecord[], keys: readonly string[]): SqlRecord[] {
  const byKey = partition(records, (record) => JSON.stringify(keys.map((key) => record[key])));
  return Array.from(byKey.values(), ([first]) => first);
}
