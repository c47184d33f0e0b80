import { exec } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { promisify } from 'node:util';
import { expect } from 'vitest';

const README_URL = 'http://127.0.0.1:3000';

export const readme = readFileSync('sample-app/README.md', 'utf8').replaceAll('\r\n', '\n');
export const blocks = Array.from(readme.matchAll(/^```console\n(.*?)^```/gms), ([, block]) => block!);

/** Each `curl` line of the sample's README, with the lines that it is shown to print. */
export const examples = blocks
  .flatMap((block) => block.split(/^\$ /m).slice(1))
  .map((example) => example.trimEnd().split('\n'))
  .map(([command, ...output]) => ({ command: command!, output }));

/** Runs a line against the sample app at this URL, and gives the lines that it prints. */
export async function runExample(command: string, url: string): Promise<string[]> {
  expect(command).toContain(README_URL);
  const { stdout } = await promisify(exec)(command.replace(README_URL, url), {
    env: { ...process.env, no_proxy: '127.0.0.1' },
  });
  return stdout.trimEnd().split(/\r?\n/);
}
