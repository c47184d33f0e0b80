import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { defineConfig } from 'vitest/config';

const { paths } = JSON.parse(readFileSync('tsconfig.json', 'utf8')).compilerOptions;

// These need something that `npm test` must not: servers, a browser, the registry or the cases' folder.
const furtherSuites = ['conformance', 'services', 'browser', 'package', 'third-party'];

export default defineConfig({
  // By default Vite leaves .cts files uncompiled.
  oxc: { include: /\.c?ts$/ },
  resolve: {
    alias: Object.entries(paths).map(([name, [file]]) => ({
      find: new RegExp(`^${name}$`),
      replacement: resolve(file),
    })),
  },
  test: {
    setupFiles: ['reflect-metadata'],
    testTimeout: 30_000,
    hookTimeout: 60_000,
    projects: [
      {
        extends: true,
        test: {
          name: 'default',
          include: ['test/**/*.spec.ts'],
          exclude: furtherSuites.map((name) => `test/${name}/**`),
        },
      },
      ...furtherSuites.map((name) => ({
        extends: true,
        test: { name, include: [`test/${name}/**/*.spec.ts`] },
      })),
    ],
  },
});
