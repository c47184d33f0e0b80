import { readFileSync } from 'node:fs';
import { join } from 'node:path';

/** A file of the conformance folder that `npm run test:conformance` was given. */
export function readCaseFile(name: string): string {
  if (!process.env.CONFORMANCE_CASES) throw new Error('Run this with: npm run test:conformance -- <folder>');
  return readFileSync(join(process.env.CONFORMANCE_CASES, name), 'utf8');
}

export function readCases(name: string): any[] {
  return readCaseFile(name)
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
}
