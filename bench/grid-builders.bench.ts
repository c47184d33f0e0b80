// GRID_ROWS sets the size of the table. GRID_ONLY keeps the comparisons whose names have that text, such as `Prisma`.
import 'reflect-metadata';
import { execSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { count, desc, gte, like, type SQL, sql } from 'drizzle-orm';
import { drizzle } from 'drizzle-orm/node-postgres';
import { doublePrecision, integer, pgTable, varchar } from 'drizzle-orm/pg-core';
import { type Expression, Kysely, PostgresDialect, type SqlBool, sql as kyselySql } from 'kysely';
import { DataSourceRequest, type DataSourceResult, type FilterDescriptor, Int } from 'nestjs-mvc-kit';
import * as onDrizzle from 'nestjs-mvc-kit/drizzle';
import * as onKysely from 'nestjs-mvc-kit/kysely';
import * as onPrisma from 'nestjs-mvc-kit/prisma';
import pg from 'pg';
import { compare, inProcess } from './support/compare.js';
import { generatePrisma } from './support/prisma.js';

const url = process.env.POSTGRES_URL;
if (!url) {
  console.log('grid through Drizzle, Kysely and Prisma: skipped, since POSTGRES_URL is not set');
  process.exit();
}
if (!existsSync('test/third-party/node_modules'))
  execSync('npm ci --ignore-scripts', { cwd: 'test/third-party', stdio: 'inherit' });

const ROWS = Number(process.env.GRID_ROWS ?? 1_000_000);
const [SKIP, TAKE] = [40, 20];
const table = `builder_bench_${process.pid}`;
const fields = { id: Int, customer: String, freight: Number, quantity: Int };

const pool = new pg.Pool({ connectionString: url });
const db = drizzle(pool);
const orders = pgTable(table, {
  id: integer().primaryKey(),
  customer: varchar().notNull(),
  freight: doublePrecision().notNull(),
  quantity: integer().notNull(),
});
const kysely = new Kysely<Record<string, typeof orders.$inferSelect>>({
  dialect: new PostgresDialect({ pool }),
});
const generated = generatePrisma(`model Order {
  id       Int    @id
  customer String
  freight  Float
  quantity Int
  @@map("${table}")
}`);
const prisma = generated.connect(url);

/** One filter, and the same condition as each library's user would write it. */
interface Scenario {
  name: string;
  filter: FilterDescriptor;
  drizzle: SQL;
  kysely: Expression<SqlBool>;
  prisma: object;
}

const SCENARIOS: Scenario[] = [
  {
    name: 'text search',
    filter: { field: 'customer', operator: 'contains', value: 'AC' },
    drizzle: like(sql`lower(${orders.customer})`, '%ac%'),
    kysely: kyselySql`lower(customer) LIKE ${'%ac%'}`,
    prisma: { customer: { contains: 'AC', mode: 'insensitive' } },
  },
  {
    name: 'indexed filter',
    filter: { field: 'quantity', operator: 'gte', value: 80 },
    drizzle: gte(orders.quantity, 80),
    kysely: kyselySql`quantity >= ${80}`,
    prisma: { quantity: { gte: 80 } },
  },
];

interface Library {
  ours(request: DataSourceRequest): Promise<DataSourceResult>;
  /** The count and the page, sent at once as ours are. */
  byHand(scenario: Scenario): [total: Promise<unknown>, rows: Promise<unknown>];
}

const LIBRARIES: Record<string, Library> = {
  Drizzle: {
    ours: (request) => onDrizzle.toDataSourceResult(db.select().from(orders), request, { db }),
    byHand: ({ drizzle: where }) => [
      db
        .select({ total: count() })
        .from(orders)
        .where(where)
        .then(([row]) => row?.total),
      db
        .select()
        .from(orders)
        .where(where)
        .orderBy(desc(orders.freight), orders.id)
        .offset(SKIP)
        .limit(TAKE)
        .execute(),
    ],
  },
  Kysely: {
    ours: (request) =>
      onKysely.toDataSourceResult(kysely.selectFrom(table).selectAll(), request, { db: kysely }),
    byHand({ kysely: where }) {
      const matches = kysely.selectFrom(table).where(where);
      // Kysely cannot tell that the column holds no null, so its equivalent has to place nulls.
      const ordered = matches
        .selectAll()
        .orderBy('freight', (order) => order.desc().nullsLast())
        .orderBy('id');
      return [
        matches
          .select(kysely.fn.countAll().as('total'))
          .execute()
          .then(([row]) => Number(row?.total)),
        ordered.offset(SKIP).limit(TAKE).execute(),
      ];
    },
  },
  Prisma: {
    ours: (request) => onPrisma.toDataSourceResult(prisma.order, request),
    byHand: ({ prisma: where }) => [
      prisma.order.count({ where }),
      prisma.order.findMany({ where, orderBy: [{ freight: 'desc' }, { id: 'asc' }], skip: SKIP, take: TAKE }),
    ],
  },
};

try {
  // Waiting for parallel workers differs between connections by more than the contenders do.
  await pool.query(`CREATE UNLOGGED TABLE ${table} (id int PRIMARY KEY, customer varchar NOT NULL, freight float8 NOT NULL, quantity int NOT NULL)
      WITH (parallel_workers = 0);
    INSERT INTO ${table}
      SELECT n, (ARRAY['Acme', 'Northwind', 'Zebra', 'Macmillan', 'Ocean'])[n % 5 + 1] || ' ' || n % 997, n::int8 * 7919 % 1000003 / 100.0, n % 101
      FROM generate_series(1, ${ROWS}) n;
    CREATE INDEX ON ${table} (quantity);
    CREATE INDEX ON ${table} (freight DESC, id);
    CREATE INDEX ON ${table} (freight DESC NULLS LAST, id)`);
  await pool.query(`VACUUM ANALYZE ${table}`);

  for (const scenario of SCENARIOS) {
    const filter = { logic: 'and' as const, filters: [scenario.filter] };
    const request = new DataSourceRequest({
      fields,
      filter,
      sort: [{ field: 'freight', dir: 'desc' }],
      skip: SKIP,
      take: TAKE,
    });
    for (const [library, { ours, byHand }] of Object.entries(LIBRARIES)) {
      const name = `${ROWS.toLocaleString('en')} rows, ${scenario.name}, ${library}`;
      if (!name.includes(process.env.GRID_ONLY ?? '')) continue;
      await compare({
        name,
        peerName: `hand-written ${library}`,
        // At most 1.15 times as long.
        target: 0.87,
        rounds: 13,
        ours: inProcess(
          () => ours(request),
          ({ Total, Data }) => [Total, Data],
        ),
        peer: inProcess(() => Promise.all(byHand(scenario))),
      });
    }
  }
} finally {
  await pool.query(`DROP TABLE IF EXISTS ${table}`);
  await Promise.all([pool.end(), prisma.$disconnect()]);
  generated.remove();
}
