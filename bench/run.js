// Usage: npm run bench -- [part of a file name ...]. Each benchmark gets a process of its own.
import { spawnSync } from 'node:child_process';
import { readdirSync, rmSync } from 'node:fs';
import { cpus } from 'node:os';

const node = (...args) => spawnSync(process.execPath, args, { stdio: 'inherit' }).status === 0;
const filters = process.argv.slice(2);

rmSync('bench/dist', { recursive: true, force: true });
const isBuilt =
  node('scripts/ensure-installed.js') &&
  node('scripts/build.js', '--esm') &&
  node('node_modules/typescript/bin/tsc', '-p', 'bench');
if (!isBuilt) process.exit(1);

console.log(`Node ${process.versions.node}, ${cpus().length} x ${cpus()[0].model}`);
for (const file of readdirSync('bench/dist').filter((name) => name.endsWith('.bench.js'))) {
  if (filters.length > 0 && !filters.some((filter) => file.includes(filter))) continue;
  if (!node('--expose-gc', `bench/dist/${file}`)) process.exitCode = 1;
}
