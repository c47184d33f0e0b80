import ts from 'typescript';
import { describe, expect, it } from 'vitest';
import { Declarations, ENTRY_POINTS, formatProblems, isOurs, statementOf } from './declarations.js';

const declarations = new Declarations();
const { program, checker } = declarations;
const printer = ts.createPrinter({ removeComments: true });

const byName = (symbols: Iterable<ts.Symbol>) => [...symbols].sort((a, b) => (a.name < b.name ? -1 : 1));
const exportsOf = (entry: string) => byName(declarations.exportsOf(entry).values());

function print(symbol: ts.Symbol): string {
  return (
    symbol
      .declarations!.map(statementOf)
      .map((node) => printer.printNode(ts.EmitHint.Unspecified, node, node.getSourceFile()))
      .join('\n')
      .replace(/^(export )?(declare )?/gm, '')
      // A private constructor stays, because it tells a program that it cannot call `new`.
      .replace(/^ +(#private;|private (?!constructor).*)\n/gm, '')
  );
}

/** Our own top-level declarations that a symbol's declaration names, outside the nodes that `skips` picks. */
function namedBy(symbol: ts.Symbol, skips: (node: ts.Node) => boolean = () => false): ts.Symbol[] {
  const found = new Set<ts.Symbol>();
  const visit = (node: ts.Node) => {
    if (skips(node)) return;
    const named = ts.isIdentifier(node) && checker.getSymbolAtLocation(node);
    const target = named && declarations.original(named);
    const declaration = target && target.declarations?.[0];
    if (declaration && isOurs(declaration) && statementOf(declaration).parent === declaration.getSourceFile())
      found.add(target);
    ts.forEachChild(node, visit);
  };
  symbol.declarations!.forEach(visit);
  return [...found];
}

/** The declarations that exports are made from without being exported themselves: programs depend on their shape too. */
function reachableFrom(exported: ts.Symbol[]): ts.Symbol[] {
  const found = new Set(exported);
  for (const symbol of found) for (const named of namedBy(symbol)) found.add(named);
  return byName([...found].filter((symbol) => !exported.includes(symbol)));
}

/**
 * Whether a node only says how an exported type is put together: its base, or the formula of a computed alias such as
 * `DataSourceResult`. An editor shows the outcome, so a program never has to write the names in there.
 */
function isConstruction(node: ts.Node): boolean {
  if (ts.isHeritageClause(node)) return true;
  return ts.isTypeAliasDeclaration(node) && isComputed(node.type);
}

function isComputed(node: ts.Node): boolean {
  return ts.isIndexedAccessTypeNode(node) || Boolean(ts.forEachChild(node, isComputed));
}

describe('the public API', () => {
  const exported = ENTRY_POINTS.flatMap(exportsOf);

  it('is what the report says (after a deliberate change: npm run api-report)', async () => {
    const sections = [
      ...ENTRY_POINTS.map((entry) => [entry, exportsOf(entry)] as const),
      ['Mentioned by the above, but not exported', reachableFrom(exported)] as const,
    ];
    const report = sections
      .map(([title, symbols]) => `// ${title}\n\n${symbols.map(print).join('\n')}\n`)
      .join('\n');
    await expect(report).toMatchFileSnapshot('public-api.txt');
  });

  it('exports every type that a signature names', () => {
    const missing = exported.flatMap((symbol) =>
      namedBy(symbol, isConstruction)
        .filter((named) => !exported.includes(named))
        .map((named) => `${symbol.name} names ${named.name}`),
    );
    expect(missing).toEqual([]);
  });

  it('has a doc comment on every export', () => {
    expect(
      exported
        .filter((symbol) => symbol.getDocumentationComment(checker).length === 0)
        .map((symbol) => symbol.name),
    ).toEqual([]);
  });

  it('has declaration files that compile', { timeout: 120_000 }, () => {
    const files = program.getSourceFiles().filter(isOurs);
    expect(formatProblems(files.flatMap((file) => program.getSemanticDiagnostics(file)))).toEqual([]);
  });
});
