import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { blocks, examples, readme, runExample } from './curl-examples.js';
import { useSample } from './support.js';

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
    expect(await runExample(command, app.url)).toEqual(output);
  });

  it('links to files of the sample app that exist', () => {
    const links = Array.from(readme.matchAll(/\]\(((?:sample-app|docs\/images).*?)\)/g), ([, path]) => path!);
    expect(links.length).toBeGreaterThan(6);
    expect(links.filter((path) => !existsSync(path))).toEqual([]);
  });
});
