import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { relative, resolve } from 'node:path';
import ts from 'typescript';
import { describe, expect, it } from 'vitest';
import { Declarations, ENTRY_POINTS, formatProblems, isOurs, statementOf, STRICT } from './declarations.js';

const FOLDER = resolve('.artifacts/doc-comments');
/** An example needs no import for these, nor for the library. Where two export one name, the later wins. */
const COMPANIONS = ['@nestjs/common', 'class-validator', 'class-transformer'];
const DECORATOR_OR_RESULT = /Decorator$|^(Promise<)?\w+Result(<.*)?$/;

const declarations = new Declarations(COMPANIONS);
const { program, checker } = declarations;

/** What follows each `@example`: the code of its `ts` block, or undefined if it has none. */
function examplesIn(text: string): (string | undefined)[] {
  const lines = text.replace(/^ *\* ?/gm, '');
  return [...lines.matchAll(/@example\b(?:\n```ts\n(.*?)^```$)?/gms)].map(([, code]) => code);
}

function isDecoratorOrResultFunction(symbol: ts.Symbol): boolean {
  return checker
    .getTypeOfSymbol(symbol)
    .getCallSignatures()
    .some((signature) => DECORATOR_OR_RESULT.test(signature.getDeclaration().type!.getText()));
}

/** The entry point that exports from the file, such as `nestjs-mvc-kit/knex`, or else the main one. */
function entryPointOf(file: ts.SourceFile): string {
  const declaresIn = (entry: string) =>
    [...declarations.exportsOf(entry).values()].some((symbol) =>
      symbol.declarations!.some((declaration) => declaration.getSourceFile() === file),
    );
  return ENTRY_POINTS.find(declaresIn) ?? ENTRY_POINTS[0];
}

function namesDeclaredIn(code: string): string[] {
  const { statements } = ts.createSourceFile('example.ts', code, ts.ScriptTarget.Latest);
  const namesOf = (node: ts.Node): string[] => {
    const { name } = node as ts.NamedDeclaration;
    if (name && ts.isIdentifier(name)) return [name.text];
    const names: string[] = [];
    ts.forEachChild(name ?? node, (child) => void names.push(...namesOf(child)));
    return names;
  };
  return statements.filter((statement) => !ts.isExpressionStatement(statement)).flatMap(namesOf);
}

/** The example as a module, with an import for each name that it uses and does not declare. */
function withImports(code: string, entry: string): string {
  const wanted = new Set(code.match(/\w+/g));
  for (const name of namesDeclaredIn(code)) wanted.delete(name);
  const imports = new Map<string, string>();
  for (const specifier of [...COMPANIONS, ENTRY_POINTS[0], entry]) {
    for (const [name, { flags }] of declarations.exportsOf(specifier)) {
      const modifier = flags & ts.SymbolFlags.Value ? '' : 'type ';
      if (wanted.has(name)) imports.set(name, `import { ${modifier}${name} } from '${specifier}';`);
    }
  }
  return [...imports.values(), code, 'export {};'].join('\n');
}

describe('the doc comments', () => {
  it('give every decorator and result function one example', () => {
    const counts = new Map<string, number>();
    for (const entry of ENTRY_POINTS) {
      for (const [name, symbol] of declarations.exportsOf(entry)) {
        if (!isDecoratorOrResultFunction(symbol)) continue;
        // An editor shows the first overload's comment for the others, unless they have their own.
        const text = statementOf(symbol.declarations![0]).getFullText();
        counts.set(`${entry} ${name}`, examplesIn(text).length);
      }
    }
    expect([...counts.keys()]).toEqual(
      expect.arrayContaining([
        'nestjs-mvc-kit Authorize',
        'nestjs-mvc-kit FromQuery',
        'nestjs-mvc-kit view',
        'nestjs-mvc-kit/knex toDataSourceResult',
      ]),
    );
    expect([...counts].filter(([, count]) => count !== 1)).toEqual([]);
  });

  it('have examples that compile', { timeout: 300_000 }, () => {
    rmSync(FOLDER, { recursive: true, force: true });
    mkdirSync(FOLDER, { recursive: true });
    const modules: string[] = [];
    const unfenced: string[] = [];
    for (const file of program.getSourceFiles().filter(isOurs)) {
      const name = relative('dist/esm', file.fileName)
        .replace(/\.d\.ts$/, '')
        .replace(/[\\/]/g, '-');
      for (const [index, code] of examplesIn(file.text).entries()) {
        const path = resolve(FOLDER, `${name}-${index + 1}.ts`);
        if (code) writeFileSync(path, withImports(code, entryPointOf(file)));
        (code ? modules : unfenced).push(path);
      }
    }
    expect.soft(unfenced, 'examples without a ```ts block').toEqual([]);
    expect(modules).toContain(resolve(FOLDER, 'authorization-authorize.decorator-1.ts'));

    const examples = ts.createProgram(modules, {
      ...STRICT,
      // Without the DOM's globals, which would pass for an example's undeclared `name` or `status`.
      lib: ['lib.es2023.d.ts'],
      noUncheckedIndexedAccess: true,
      isolatedModules: true,
      experimentalDecorators: true,
      emitDecoratorMetadata: true,
      skipLibCheck: true,
    });
    expect(formatProblems(ts.getPreEmitDiagnostics(examples))).toEqual([]);
  });
});
