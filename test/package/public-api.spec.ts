import { existsSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import ts from 'typescript';
import { describe, expect, it } from 'vitest';

const { name, exports } = JSON.parse(readFileSync('package.json', 'utf8'));
const entries = Object.entries<any>(exports)
  .filter(([, target]) => target.import)
  .map(([path, target]) => [name + path.slice(1), resolve(target.import.types)]);
if (!existsSync('dist/esm')) throw new Error('Run npm run build first');

const program = ts.createProgram(
  entries.map(([, file]) => file),
  { module: ts.ModuleKind.NodeNext, target: ts.ScriptTarget.ES2022, strict: true, types: ['node'] },
);
const checker = program.getTypeChecker();
const printer = ts.createPrinter({ removeComments: true });

const isOurs = (node: ts.Node) => node.getSourceFile().fileName.startsWith(resolve('dist'));
const original = (symbol: ts.Symbol) =>
  symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
const byName = (symbols: Iterable<ts.Symbol>) => [...symbols].sort((a, b) => (a.name < b.name ? -1 : 1));
const exportsOf = (file: string) =>
  byName(
    checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file)!)!).map(original),
  );

function print(symbol: ts.Symbol): string {
  return symbol
    .declarations!.map((node) => (ts.isVariableDeclaration(node) ? node.parent.parent : node))
    .map((node) => printer.printNode(ts.EmitHint.Unspecified, node, node.getSourceFile()))
    .join('\n')
    .replace(/^(export )?(declare )?|^ +private .*\n/gm, '');
}

/** The declarations that exports mention without being exported themselves: programs depend on their shape too. */
function reachableFrom(exported: ts.Symbol[]): ts.Symbol[] {
  const found = new Set(exported);
  const visit = (node: ts.Node) => {
    const named = ts.isIdentifier(node) && checker.getSymbolAtLocation(node);
    const symbol = named && original(named);
    const declaration = symbol && symbol.declarations?.[0];
    if (declaration && isOurs(declaration) && ts.isSourceFile(declaration.parent ?? declaration))
      found.add(symbol);
    ts.forEachChild(node, visit);
  };
  for (const symbol of found) symbol.declarations!.forEach(visit);
  return byName([...found].filter((symbol) => !exported.includes(symbol)));
}

describe('the public API', () => {
  const exported = entries.flatMap(([, file]) => exportsOf(file));

  it('is what the report says (after a deliberate change: npm run api-report)', async () => {
    const sections = [
      ...entries.map(([entry, file]) => [entry, exportsOf(file)] as const),
      ['Mentioned by the above, but not exported', reachableFrom(exported)] as const,
    ];
    const report = sections
      .map(([title, symbols]) => `// ${title}\n\n${symbols.map(print).join('\n')}\n`)
      .join('\n');
    await expect(report).toMatchFileSnapshot('public-api.txt');
  });

  it('has a doc comment on every export', () => {
    expect(
      exported
        .filter((symbol) => symbol.getDocumentationComment(checker).length === 0)
        .map((symbol) => symbol.name),
    ).toEqual([]);
  });

  it('has declaration files that compile', { timeout: 120_000 }, () => {
    const problems = program
      .getSourceFiles()
      .filter(isOurs)
      .flatMap((file) => program.getSemanticDiagnostics(file));
    expect(
      problems.map(
        ({ file, messageText }) => `${file?.fileName}: ${ts.flattenDiagnosticMessageText(messageText, ' ')}`,
      ),
    ).toEqual([]);
  });
});
