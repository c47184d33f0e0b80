import { existsSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import ts from 'typescript';

const manifest = JSON.parse(readFileSync('package.json', 'utf8'));
if (!existsSync('dist/esm')) throw new Error('Run npm run build first');

export const STRICT: ts.CompilerOptions = {
  module: ts.ModuleKind.NodeNext,
  target: ts.ScriptTarget.ES2022,
  strict: true,
  types: ['node'],
};

/** The names that a program can import, `nestjs-mvc-kit` first. */
export const ENTRY_POINTS: string[] = Object.entries<any>(manifest.exports)
  .filter(([, target]) => target.import)
  .map(([path]) => manifest.name + path.slice(1));

/** The built package, and any other packages, as the compiler of an app sees them. */
export class Declarations {
  readonly program: ts.Program;
  readonly checker: ts.TypeChecker;

  constructor(otherPackages: string[] = []) {
    this.program = ts.createProgram([...ENTRY_POINTS, ...otherPackages].map(declarationFileOf), STRICT);
    this.checker = this.program.getTypeChecker();
  }

  /** What a module exports, by the name that it is imported under. */
  exportsOf(specifier: string): Map<string, ts.Symbol> {
    const module = this.checker.getSymbolAtLocation(
      this.program.getSourceFile(declarationFileOf(specifier))!,
    );
    return new Map(
      this.checker.getExportsOfModule(module!).map((symbol) => [symbol.name, this.original(symbol)]),
    );
  }

  /** The symbol behind an import or a re-export. */
  original(symbol: ts.Symbol): ts.Symbol {
    return symbol.flags & ts.SymbolFlags.Alias ? this.checker.getAliasedSymbol(symbol) : symbol;
  }
}

export function isOurs(node: ts.Node): boolean {
  return resolve(node.getSourceFile().fileName).startsWith(resolve('dist'));
}

/** The statement that declares a name. That of a constant is two nodes further up. */
export function statementOf(declaration: ts.Declaration): ts.Node {
  return ts.isVariableDeclaration(declaration) ? declaration.parent.parent : declaration;
}

export function formatProblems(problems: readonly ts.Diagnostic[]): string[] {
  return problems.map(
    ({ file, messageText }) => `${file?.fileName}: ${ts.flattenDiagnosticMessageText(messageText, ' ')}`,
  );
}

function declarationFileOf(specifier: string): string {
  const { resolvedModule } = ts.resolveModuleName(
    specifier,
    resolve('app.ts'),
    STRICT,
    ts.sys,
    undefined,
    undefined,
    ts.ModuleKind.ESNext,
  );
  return resolvedModule!.resolvedFileName;
}
