// Usage: npm run fuzz -- [seconds]. Runs every property test with new seeds until the time is up.
import { spawnSync } from 'node:child_process';
import { randomInt } from 'node:crypto';

const deadline = Date.now() + Number(process.argv[2] ?? 60) * 1000;
let rounds = 0;

do {
  const seed = String(randomInt(2 ** 31));
  const { status } = spawnSync(
    process.execPath,
    [
      'node_modules/vitest/vitest.mjs',
      'run',
      '--project',
      'default',
      '--testTimeout=300000',
      '--maxWorkers=100%',
      '.property.spec',
    ],
    { stdio: 'inherit', env: { ...process.env, FUZZ_SEED: seed, FUZZ_SCALE: '10' } },
  );
  if (status !== 0) {
    console.error(`Failed. Repeat it with FUZZ_SEED=${seed} FUZZ_SCALE=10 npm test -- .property.spec`);
    process.exit(1);
  }
  rounds += 1;
} while (Date.now() < deadline);

console.log(`${rounds} rounds found nothing.`);
