// Builds dist/esm and, unless `--esm` is given, dist/cjs: Nest 11 apps under Jest cannot load ES modules.
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { isAbsolute, join, relative } from 'node:path';
import { build } from 'rolldown';

const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');

function compile(outDir, ...flags) {
  rmSync(outDir, { recursive: true, force: true });
  execFileSync(process.execPath, [tsc, '-p', 'tsconfig.build.json', '--outDir', outDir, ...flags], {
    stdio: 'inherit',
  });
}

/** Node takes longer to load hundreds of ES modules than the library takes to plan an app, so they are joined. */
async function bundle(folder) {
  const { exports } = JSON.parse(readFileSync('package.json', 'utf8'));
  const entries = Object.values(exports).flatMap((target) => target.import?.default ?? []);
  const modules = readdirSync(folder, { recursive: true }).filter((name) => name.endsWith('.js'));
  const { output } = await build({
    input: Object.fromEntries(entries.map((file) => [relative(folder, file).replace(/\.js$/, ''), file])),
    // A CommonJS file stays as it is, so that an app's own bundler can follow its `require`.
    external: (id) => id.endsWith('.cjs') || (!id.startsWith('.') && !isAbsolute(id)),
    platform: 'node',
    write: false,
    output: {
      // Classes keep their names for Nest's messages.
      keepNames: true,
      minifyInternalExports: false,
      // Editors read them from the declaration files.
      comments: false,
      codeSplitting: { groups: [{ name: 'shared', minShareCount: 2 }] },
    },
  });
  for (const name of modules) rmSync(join(folder, name));
  for (const { fileName, code } of output) writeFileSync(join(folder, fileName), code);
}

compile('dist/esm');
await bundle('dist/esm');
if (!process.argv.includes('--esm')) {
  compile('dist/cjs', '--module', 'commonjs', '--moduleResolution', 'bundler');
  writeFileSync('dist/cjs/package.json', '{ "type": "commonjs" }\n');
}
