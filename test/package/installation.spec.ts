import { execFile } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { build } from 'rolldown';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';

const manifest = JSON.parse(readFileSync('package.json', 'utf8'));
const scratch = mkdtempSync(join(tmpdir(), 'mvc-kit-package-'));
const tarball = join(scratch, `${manifest.name}-${manifest.version}.tgz`);
const INSTALL = ['install', '--no-audit', '--no-fund', '--prefer-offline'];

// npm's own variables would point a nested npm back at this checkout.
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_(package|lifecycle|config_local)/.test(name)),
);

async function run(cwd: string, command: string, ...args: string[]): Promise<string> {
  try {
    return (await promisify(execFile)(command, args, { cwd, env })).stdout;
  } catch (error: any) {
    throw new Error(`${command} ${args.join(' ')} failed:\n${error.stdout}${error.stderr}`, { cause: error });
  }
}

describe('the package', { timeout: 600_000 }, () => {
  beforeAll(() => run('.', 'npm', 'pack', '--pack-destination', scratch), 300_000);
  afterAll(() => rmSync(scratch, { recursive: true, force: true }));

  it.each([
    ['nest12-esm', /express passed\s+fastify passed/],
    ['nest11-cjs', /Tests:\s+(\d+) passed, \1 total/],
  ])('runs the main job in a %s app with no optional peer', async (fixture, success) => {
    const app = join(scratch, fixture);
    for (const part of ['shared', fixture])
      cpSync(join(import.meta.dirname, 'fixtures', part), app, { recursive: true });
    await run(app, 'npm', ...INSTALL, tarball);

    const optionalPeers = Object.keys(manifest.peerDependenciesMeta);
    expect(optionalPeers.filter((name) => existsSync(join(app, 'node_modules', name)))).toEqual([]);
    expect(await run(app, 'npm', 'test')).toMatch(success);
  });

  it('gives a Nest 11 app the pipe and a policy, with no parameter edited and its own tests unchanged', async () => {
    const app = join(scratch, 'existing-app');
    const fixtures = join(import.meta.dirname, 'fixtures');
    cpSync(join(fixtures, 'existing-app'), app, { recursive: true });
    cpSync(join(fixtures, 'nest11-cjs/package.json'), join(app, 'package.json'));
    cpSync(join(fixtures, 'shared/tsconfig.json'), join(app, 'tsconfig.json'));
    await run(app, 'npm', ...INSTALL, tarball);
    expect(await run(app, 'npm', 'test')).toMatch(/Tests:\s+8 passed, 8 total/);

    const adopted = readFileSync(join(app, 'app.ts'), 'utf8')
      .replace(
        'class LineDto',
        "import { Authorize, MvcModule, MvcValidationPipe } from 'nestjs-mvc-kit';\n$&",
      )
      .replace('@Module({', '$& imports: [MvcModule.forRoot()],')
      .replace('new ValidationPipe', 'new MvcValidationPipe')
      .replace(
        "@Put(':id')",
        '$& @Authorize(async ({ user, args }) => (await args.resolve(UpdateOrderDto)).ownerId === user.id)',
      );
    expect(adopted).toContain('new MvcValidationPipe');
    writeFileSync(join(app, 'app.ts'), adopted);
    expect(await run(app, 'env', 'HAS_POLICY=1', 'npm', 'test')).toMatch(/Tests:\s+8 passed, 8 total/);
  });

  it("survives an app's bundler, with the dependency that it loads late", async () => {
    const app = join(scratch, 'bundled');
    mkdirSync(app);
    writeFileSync(join(app, 'package.json'), '{ "private": true }');
    await run(app, 'npm', ...INSTALL, tarball);
    const script = `import 'reflect-metadata';
      import { XDocument } from 'nestjs-mvc-kit';
      console.log(JSON.stringify(XDocument.parse('<a><b>1</b></a>').toObject()));`;
    writeFileSync(join(app, 'main.mjs'), script);
    const external = Object.keys(manifest.peerDependencies).map((name) => new RegExp(`^${name}(/|$)`));
    const output = { file: 'bundle.mjs' };
    await build({ cwd: app, input: 'main.mjs', platform: 'node', external, output });
    for (const name of [manifest.name, 'xml2js'])
      rmSync(join(app, 'node_modules', name), { recursive: true });

    expect(await run(app, 'node', output.file)).toBe('{"a":{"b":["1"]}}\n');
  });

  it('installs from a git URL, which builds it', async () => {
    const [repository, app] = [join(scratch, 'repository'), join(scratch, 'from-git')];
    await run('.', 'git', 'clone', '--quiet', resolve('.'), repository);
    mkdirSync(app);
    writeFileSync(join(app, 'package.json'), '{ "private": true }');
    await run(app, 'npm', ...INSTALL, `git+${pathToFileURL(repository)}`);

    const script =
      "const { MvcModule } = await import('nestjs-mvc-kit'); console.log(MvcModule.forRoot().global)";
    expect(await run(app, 'node', '--input-type=module', '-e', script)).toContain('true');
  });

  it('satisfies publint and attw', async () => {
    expect(await run('.', 'npx', 'publint', '--strict', tarball)).toContain('All good');
    expect(await run('.', 'npx', 'attw', tarball)).toContain('No problems found');
  });
});
