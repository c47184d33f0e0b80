import 'reflect-metadata';
import { execSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import knex from 'knex';
import { DataSourceRequest, type DataSourceRequestInit, Int } from 'nestjs-mvc-kit';
import * as onKnex from 'nestjs-mvc-kit/knex';
import * as onTypeOrm from 'nestjs-mvc-kit/typeorm';
import pg from 'pg';
import * as typeorm from 'typeorm';
import { compare, inProcess } from './support/compare.js';

const url = process.env.POSTGRES_URL;
if (!url) {
  console.log('grid on PostgreSQL: skipped, since POSTGRES_URL is not set');
  process.exit();
}

const PAGINATE = resolve('bench/paginate');
if (!existsSync(`${PAGINATE}/node_modules`))
  execSync('npm ci --ignore-scripts', { cwd: PAGINATE, stdio: 'inherit' });
const requirePeer = createRequire(`${PAGINATE}/`);
const { paginate } = requirePeer('nestjs-paginate');

const table = `grid_bench_${process.pid}`;
const pool = new pg.Pool({ connectionString: url });
const db = knex({ client: 'pg', connection: url });
const fields = { id: Int, customer: String, freight: Number, quantity: Int };

async function repositoryOf({ DataSource, EntitySchema }: typeof typeorm) {
  const columns = {
    id: { type: Number, primary: true },
    customer: { type: String },
    freight: { type: 'float8' as const },
    quantity: { type: Number },
  };
  const entity = new EntitySchema<Record<string, unknown>>({ name: table, columns });
  return (await new DataSource({ type: 'postgres', url, entities: [entity] }).initialize()).getRepository(
    entity,
  );
}

const [orders, peerOrders] = [await repositoryOf(typeorm), await repositoryOf(requirePeer('typeorm'))];

async function growTo(count: number) {
  await pool.query(`INSERT INTO ${table}
    SELECT n, (ARRAY['Acme', 'Northwind', 'Zebra', 'Macmillan', 'Ocean'])[n % 5 + 1] || ' ' || n % 997, n::int8 * 7919 % 1000003 / 100.0, n % 101
    FROM generate_series((SELECT coalesce(max(id), 0) + 1 FROM ${table}), ${count}) n`);
  await pool.query(`VACUUM ANALYZE ${table}`);
}

/** Everything that a grouped page allocates, garbage included, since no collection runs while it is counted. */
async function kibibytesPerPage() {
  const aggregates = [{ field: 'freight', aggregate: 'sum' as const }];
  const request = new DataSourceRequest({
    take: 20,
    aggregates,
    group: [{ field: 'customer', dir: 'asc', aggregates }],
  });
  const samples = [];
  for (let round = 0; round < 3; round++) {
    globalThis.gc!();
    const before = process.memoryUsage().heapUsed;
    await onTypeOrm.toDataSourceResult(orders, request);
    samples.push(process.memoryUsage().heapUsed - before);
  }
  return Math.round(Math.min(...samples) / 1024);
}

interface Scenario {
  name: string;
  filter: DataSourceRequestInit['filter'];
  /** The same condition by hand, and for nestjs-paginate. */
  where: [sql: string, value: unknown];
  peerFilter: Record<string, string>;
}

const SCENARIOS: Scenario[] = [
  {
    name: 'text search',
    filter: { logic: 'and', filters: [{ field: 'customer', operator: 'contains', value: 'AC' }] },
    where: ['lower(customer) LIKE $1', '%ac%'],
    peerFilter: { customer: '$ilike:AC' },
  },
  {
    name: 'indexed filter',
    filter: { logic: 'and', filters: [{ field: 'quantity', operator: 'gte', value: 80 }] },
    where: ['quantity >= $1', 80],
    peerFilter: { quantity: '$gte:80' },
  },
];

async function measure({ name, filter, where: [condition, value], peerFilter }: Scenario) {
  const request = new DataSourceRequest({
    fields,
    filter,
    sort: [{ field: 'freight', dir: 'desc' }],
    skip: 40,
    take: 20,
  });
  const answerOf = (rows: object[], total: unknown) => [rows.map((row) => ({ ...row })), Number(total)];
  const ours = {
    TypeORM: inProcess(
      () => onTypeOrm.toDataSourceResult(orders, request),
      ({ Data, Total }) => answerOf(Data, Total),
    ),
    Knex: inProcess(
      () => onKnex.toDataSourceResult(db(table), request),
      ({ Data, Total }) => answerOf(Data, Total),
    ),
  };
  // Knex cannot tell that the column holds no null, so its equivalent has to place nulls.
  const byHand = (nulls: string) =>
    inProcess(async () => {
      const from = `FROM ${table} WHERE ${condition}`;
      const [count, page] = await Promise.all([
        pool.query(`SELECT count(*) ${from}`, [value]),
        pool.query(`SELECT * ${from} ORDER BY freight DESC ${nulls}, id LIMIT 20 OFFSET 40`, [value]),
      ]);
      return answerOf(page.rows, count.rows[0].count);
    });
  const query = {
    path: '',
    page: 3,
    limit: 20,
    filter: peerFilter,
    sortBy: [
      ['freight', 'DESC'],
      ['id', 'ASC'],
    ],
  };
  const config = {
    sortableColumns: ['freight', 'id'],
    filterableColumns: { customer: true, quantity: true },
  };
  const paginated = inProcess(
    () => paginate(query, peerOrders, config),
    ({ data, meta }) => answerOf(data, meta.totalItems),
  );

  const [title, rounds] = [`1,000,000 rows, ${name}`, 15];
  const handWritten = { peerName: 'hand-written SQL', target: 0.87, rounds };
  await compare({ name: `${title}, TypeORM`, ...handWritten, ours: ours.TypeORM, peer: byHand('') });
  await compare({ name: `${title}, Knex`, ...handWritten, ours: ours.Knex, peer: byHand('NULLS LAST') });
  await compare({
    name: `${title}, TypeORM`,
    peerName: 'nestjs-paginate',
    target: 1,
    rounds,
    ours: ours.TypeORM,
    peer: paginated,
  });
}

try {
  // Waiting for parallel workers differs between connections by more than the contenders do.
  await pool.query(
    `CREATE UNLOGGED TABLE ${table} (id int PRIMARY KEY, customer varchar NOT NULL, freight float8 NOT NULL, quantity int NOT NULL)
      WITH (parallel_workers = 0)`,
  );
  await growTo(10_000);
  const small = await kibibytesPerPage();
  await growTo(1_000_000);
  console.log(
    `Heap for a grouped page: ${small} KiB at 10,000 rows, ${await kibibytesPerPage()} KiB at 1,000,000`,
  );
  await pool.query(`CREATE INDEX ON ${table} (quantity); CREATE INDEX ON ${table} (freight DESC, id)`);
  await pool.query(`CREATE INDEX ON ${table} (freight DESC NULLS LAST, id)`);
  for (const scenario of SCENARIOS) await measure(scenario);
} finally {
  await pool.query(`DROP TABLE IF EXISTS ${table}`);
  await Promise.all([
    pool.end(),
    db.destroy(),
    ...[orders, peerOrders].map(({ manager }) => manager.dataSource.destroy()),
  ]);
}
