// Builds dist/esm and, unless `--esm` is given, dist/cjs: Nest 11 apps under Jest cannot load ES modules.
import { execFileSync } from 'node:child_process';
import { rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';

const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');

function compile(outDir, ...flags) {
  rmSync(outDir, { recursive: true, force: true });
  execFileSync(process.execPath, [tsc, '-p', 'tsconfig.build.json', '--outDir', outDir, ...flags], {
    stdio: 'inherit',
  });
}

compile('dist/esm');
if (!process.argv.includes('--esm')) {
  compile('dist/cjs', '--module', 'commonjs', '--moduleResolution', 'bundler');
  writeFileSync('dist/cjs/package.json', '{ "type": "commonjs" }\n');
}
