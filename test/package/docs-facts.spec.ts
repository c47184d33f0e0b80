import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';

const read = (file: string) => readFileSync(file, 'utf8');
const sources = readdirSync('lib', { recursive: true, encoding: 'utf8' }).filter((name) =>
  name.endsWith('.ts'),
);

describe('what the manual says of the code', () => {
  it('quotes only messages that exist', () => {
    // A long message is written as several strings.
    const code = sources.map((name) => read(`lib/${name}`).replace(/['"`] \+\s+['"`]/g, '')).join();
    const firstCells = [...read('docs/startup-errors.md').matchAll(/^\| (`.*?) \|/gm)].map(
      ([, cell]) => cell,
    );
    const quotes = firstCells.flatMap((cell) => [...cell.matchAll(/`(.*?)`/g)].map(([, quote]) => quote));

    expect(quotes.length).toBeGreaterThan(50);
    expect(quotes.filter((quote) => !code.includes(quote))).toEqual([]);
  });

  it('lists every patch', () => {
    const patches = sources.flatMap((name) => /([\w-]+)\.patch\.ts$/.exec(name)?.[1] ?? []);
    const [, section] = /^## Patches$(.*?)^## /ms.exec(read('docs/architecture.md'))!;
    const listed = [...section.matchAll(/^\| `([\w-]+)` \|/gm)].map(([, name]) => name);

    expect(listed.sort()).toEqual(patches.sort());
  });
});
