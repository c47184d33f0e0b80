import { exec, spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { promisify } from 'node:util';
import { describe, expect, it } from 'vitest';
import { useSample } from './support.js';

const README_URL = 'http://127.0.0.1:3000';
const readme = readFileSync('README.md', 'utf8').replaceAll('\r\n', '\n');

const blocks = Array.from(readme.matchAll(/^```console\n(.*?)^```/gms), ([, block]) => block!);
const examples = blocks
  .flatMap((block) => block.split(/^\$ /m).slice(1))
  .map((example) => example.trimEnd().split('\n'))
  .map(([command, ...output]) => ({ command: command!, output }));

// `npm test` has to pass with nothing but Node. In CI the lines always run.
const cannotRun =
  process.env.CI !== 'true' &&
  (process.platform === 'win32' || spawnSync('curl', ['--version']).status !== 0);

describe('the README', () => {
  const app = useSample();

  it('has six demonstrations, and no curl line outside them', () => {
    expect(blocks).toHaveLength(6);
    expect(readme.match(/curl -/g)).toHaveLength(examples.length);
  });

  it.skipIf(cannotRun).each(examples)('shows what this prints: $command', async ({ command, output }) => {
    expect(command).toContain(README_URL);
    const { stdout } = await promisify(exec)(command.replace(README_URL, app.url), {
      env: { ...process.env, no_proxy: '127.0.0.1' },
    });
    expect(stdout.trimEnd().split(/\r?\n/)).toEqual(output);
  });

  it('links to files of the sample app that exist', () => {
    const links = Array.from(readme.matchAll(/\]\(((?:sample-app|docs\/images).*?)\)/g), ([, path]) => path!);
    expect(links.length).toBeGreaterThan(6);
    expect(links.filter((path) => !existsSync(path))).toEqual([]);
  });
});
