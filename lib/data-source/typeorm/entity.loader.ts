import type { ObjectLiteral } from 'typeorm';
import { partition } from '../result/grouping.js';
import { misuse } from '../result/result.options.js';
import type { Entry } from '../sql/row-set.js';
import { ALIAS_PREFIX } from '../sql/selection.js';
import type { SqlRecord } from '../sql/sql-engine.js';
import { dataSourceOf } from './builder.js';
import type { Builder, EntityPaths, Node } from './entity-paths.js';

/** Runs a query, and pairs each entity with its record. `keyAliases` tell rows apart where a join repeats them. */
export async function loadEntities<Entity extends ObjectLiteral>(
  query: Builder<Entity>,
  paths: EntityPaths,
  keyAliases: readonly string[],
): Promise<Entry<Entity>[]> {
  // TypeORM drops an entity whose selected columns are all null.
  const { root } = paths;
  const borrowed = root.metadata.primaryColumns.filter((column) => !paths.isSelected({ node: root, column }));
  query.addSelect(borrowed.map(({ propertyPath }) => `${root.alias}.${propertyPath}`));
  // A listener expects a whole entity, so it gets one, which is then cut down to what was listed.
  const listened = paths.partialNodes.filter((node) => hasLoadListener(query, node));
  query.addSelect(listened.map(({ alias }) => alias));

  const { entities, raw } = await query.getRawAndEntities<SqlRecord>();
  for (const entity of entities) {
    for (const { propertyPath } of borrowed) Reflect.deleteProperty(entity, propertyPath);
    for (const node of listened) cutDown(entity, node, paths);
  }
  const records = keyAliases.length > 0 ? firstOfEach(raw, keyAliases) : raw;
  if (records.length === entities.length)
    return entities.map((row, index) => ({ row, record: records[index] as SqlRecord }));
  return pairViewRows(entities, records, root);
}

function hasLoadListener(query: Builder, { metadata }: Node): boolean {
  return (
    metadata.afterLoadListeners.length > 0 || dataSourceOf(query).subscribers.some((one) => one.afterLoad)
  );
}

/** What a listener computed goes too, since it may be a copy of a column that was not listed. */
function cutDown(entity: ObjectLiteral, node: Node, paths: EntityPaths): void {
  const related = node.route.reduce<ObjectLiteral | undefined>(
    (owner, relation) => owner && relation.getEntityValue(owner),
    entity,
  );
  const columns = node.metadata.columns.filter((column) => paths.isSelected({ node, column }));
  const children = paths.partialNodes.flatMap(({ route }) =>
    route.length === node.route.length + 1 && node.route.every((relation, depth) => route[depth] === relation)
      ? route.slice(-1)
      : [],
  );
  keepOnly(
    related,
    [...columns, ...children].map(({ propertyPath }) => propertyPath),
  );
}

function keepOnly(object: ObjectLiteral | undefined, paths: readonly string[]): void {
  for (const [name, value] of Object.entries(object ?? {})) {
    if (paths.includes(name)) continue;
    const within = paths.flatMap((path) => (path.startsWith(`${name}.`) ? path.slice(name.length + 1) : []));
    if (within.length > 0) keepOnly(value, within);
    else delete object?.[name];
  }
}

/** A view has no key, so TypeORM makes one entity of its equal rows, and none of a row that is all nulls. */
function pairViewRows<Entity extends ObjectLiteral>(
  entities: readonly Entity[],
  records: readonly SqlRecord[],
  { metadata }: Node,
): Entry<Entity>[] {
  const byValues = new Map<string, Entity>();
  let next = 0;
  const entries = records.map((record) => {
    const values = Object.keys(record).flatMap((name) =>
      name.startsWith(ALIAS_PREFIX) ? [] : [record[name]],
    );
    if (values.every((value) => value === null)) {
      const row = metadata.create() as Entity;
      for (const column of metadata.columns) if (column.isSelect) column.setEntityValue(row, null);
      return { row, record };
    }
    const identity = textOf(values);
    if (!byValues.has(identity)) byValues.set(identity, entities[next++] as Entity);
    return { row: byValues.get(identity) as Entity, record };
  });
  if (next === entities.length) return entries;
  throw misuse(`TypeORM cannot tell the rows of ${metadata.name} apart. Select a column that is unique.`);
}

function firstOfEach(records: readonly SqlRecord[], keys: readonly string[]): SqlRecord[] {
  const byKey = partition(records, (record) => textOf(keys.map((key) => record[key])));
  return Array.from(byKey.values(), ([first]) => first);
}

function textOf(values: readonly unknown[]): string {
  return JSON.stringify(values, (_, value: unknown) => (typeof value === 'bigint' ? String(value) : value));
}
