// Usage: npm run test:conformance -- <folder of cases> [vitest filters]
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';

const [folder, ...filters] = process.argv.slice(2);
if (!folder || !existsSync(folder)) {
  console.error('Give the folder that holds the cases: npm run test:conformance -- <folder>');
  process.exit(2);
}

const { status } = spawnSync(
  process.execPath,
  ['node_modules/vitest/vitest.mjs', 'run', '--project', 'conformance', ...filters],
  { stdio: 'inherit', env: { ...process.env, CONFORMANCE_CASES: resolve(folder) } },
);
process.exit(status ?? 1);
