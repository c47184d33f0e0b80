import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import type { ExecutionContext } from '@nestjs/common';
import ts from 'typescript';
import { describe, expect, it } from 'vitest';
import { PLATFORMS, useApp } from '../support/app.js';

const readme = readFileSync('README.md', 'utf8').replaceAll('\r\n', '\n');

async function importFirstExample() {
  const source = /^```ts\n(.*?)^```/ms.exec(readme)![1]!;
  const compilerOptions = {
    target: ts.ScriptTarget.ES2022,
    experimentalDecorators: true,
    emitDecoratorMetadata: true,
  };
  // Inside the project, where its imports resolve.
  const file = resolve('.artifacts/readme/example.js');
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, ts.transpileModule(source, { compilerOptions }).outputText);
  return import(file);
}

const { AppModule } = await importFirstExample();
const answers = Array.from(readme.matchAll(/`(\/orders\/\w+)` gets (\d+)/g), ([, path, status]) => ({
  path: path!,
  status: Number(status),
}));

const loginGuard = {
  canActivate(context: ExecutionContext) {
    const request = context.switchToHttp().getRequest();
    if (request.headers['x-user']) request.user = { id: request.headers['x-user'] };
    return true;
  },
};

describe.each(PLATFORMS)("the README's first example on %s", (platform) => {
  const app = useApp(platform, {
    mvc: false,
    imports: [AppModule],
    main: (nest) => nest.useGlobalGuards(loginGuard),
  });
  const sendAs = (user: string, path: string) => app.send(path, { headers: { 'x-user': user } });

  it.each(answers)(
    'answers $path with $status, and with 401 if there is no user',
    async ({ path, status }) => {
      expect([(await sendAs('demo1', path)).status, (await app.send(path)).status]).toEqual([status, 401]);
    },
  );

  it('gives each owner their order', async () => {
    expect((await sendAs('demo1', '/orders/1')).body).toEqual({ id: 1, ownerId: 'demo1' });
    expect((await sendAs('demo2', '/orders/2')).body).toEqual({ id: 2, ownerId: 'demo2' });
  });

  it('is shown with all four answers', () => {
    expect(answers.map(({ status }) => status)).toEqual([200, 403, 404, 400]);
  });
});
