import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { blocks, examples, readme, runExample } from './curl-examples.js';
import { signIn, useSample } from './support.js';

// `npm test` has to pass with nothing but Node. In CI the lines always run.
const cannotRun =
  process.env.CI !== 'true' &&
  (process.platform === 'win32' || spawnSync('curl', ['--version']).status !== 0);

describe("the sample's README", () => {
  const app = useSample();

  it('has six demonstrations, and no curl line outside them', () => {
    expect(blocks).toHaveLength(6);
    expect(readme.match(/curl -/g)).toHaveLength(examples.length);
  });

  it.skipIf(cannotRun).each(examples)('shows what this prints: $command', async ({ command, output }) => {
    expect(await runExample(command, app.url)).toEqual(output);
  });

  it('links to files that exist', () => {
    const links = Array.from(readme.matchAll(/\]\((.*?)\)/g), ([, path]) => join('sample-app', path!));
    expect(links.length).toBeGreaterThan(6);
    expect(links.filter((path) => !existsSync(path))).toEqual([]);
  });

  it('names pages that exist', async () => {
    const browser = await signIn(app);
    const paths = Array.from(readme.matchAll(/`(\/.*?)`/g), ([, path]) => path!);
    expect(paths.length).toBeGreaterThan(6);
    for (const path of paths) expect([path, (await browser(path)).status]).toEqual([path, 200]);
  });
});
