import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';

const PACKAGES = resolve('test/third-party/node_modules');

/** Generates a Prisma client for these models under `.artifacts`, with the packages of the third-party suites. */
export function generatePrisma(models: string) {
  mkdirSync('.artifacts', { recursive: true });
  const folder = mkdtempSync(resolve('.artifacts/prisma-'));
  symlinkSync(PACKAGES, join(folder, 'node_modules'), 'junction');
  const head =
    'generator client {\n provider = "prisma-client-js"\n output = "./client"\n}\ndatasource db {\n provider = "postgresql"\n}\n';
  writeFileSync(join(folder, 'schema.prisma'), head + models);
  // Prisma would download a schema engine, which generating does not need, and report its use.
  const env = { ...process.env, PRISMA_SCHEMA_ENGINE_BINARY: '/bin/true', CHECKPOINT_DISABLE: '1' };
  const command = [join(PACKAGES, 'prisma/build/index.js'), 'generate', '--schema', 'schema.prisma'];
  execFileSync(process.execPath, command, { cwd: folder, env, stdio: 'pipe' });

  const load = createRequire(`${folder}/`);
  const [{ PrismaClient }, { PrismaPg }] = [load('./client'), load('@prisma/adapter-pg')];
  return {
    folder,
    connect: (connectionString: string, schema?: string, options = {}) =>
      new PrismaClient({ adapter: new PrismaPg({ connectionString }, { schema }), ...options }),
    remove: () => rmSync(folder, { recursive: true }),
  };
}
