import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { defineConfig } from 'vitest/config';

const { paths } = JSON.parse(readFileSync('tsconfig.json', 'utf8')).compilerOptions;

// These need something that `npm test` must not: servers, a browser, the registry or the cases' folder.
const furtherSuites = ['conformance', 'services', 'browser', 'package', 'third-party'];

// Specs of what differs inside Nest between its versions. They run a second time, on the packages in this folder.
const NEST_11 = resolve('test/third-party/nest11/node_modules');
const nest11Project = {
  extends: true,
  resolve: {
    alias: [
      {
        find: /^(?=@nestjs\/|class-(validator|transformer)|rxjs$|reflect-metadata$)/,
        replacement: `${NEST_11}/`,
      },
    ],
  },
  test: {
    name: 'nest11',
    include: [
      'test/third-party/nest11/*.check.ts',
      'test/{forms,pipes}/*.spec.ts',
      'test/platform/{modules,next,other-parsers}.spec.ts',
    ],
  },
};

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
        test: { name, include: [`test/${name}/**/*.spec.ts`], exclude: ['**/node_modules/**'] },
      })),
      nest11Project,
    ],
  },
});
