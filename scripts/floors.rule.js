import { existsSync, readFileSync, readdirSync } from 'node:fs';
import { dirname, join, relative, resolve, sep } from 'node:path';

const LIB = resolve(import.meta.dirname, '../lib');
const LOOSE_FILES = '.';

/** For lib/ and each folder that has stages, its parts from the bottom up. Those on one floor share a list. */
const FLOORS = {
  lib: [
    ['core'],
    ['platform', 'xml', 'stores'],
    ['models'],
    ['binding', 'serialization'],
    ['authorization', 'results', 'data-source', 'forms', 'pipes'],
    ['caching', 'selectors', 'signatures'],
    [LOOSE_FILES, 'testing', 'openapi'],
  ],
  'lib/binding': [
    ['contracts'],
    ['plan'],
    ['input'],
    ['read'],
    ['validation'],
    ['arguments'],
    ['decorators'],
    [LOOSE_FILES],
  ],
  'lib/platform': [['http'], ['patches'], ['body'], ['express', 'fastify'], ['nest'], [LOOSE_FILES]],
};
/** Each of these names a type of the file that imports it, because the two types refer to each other. */
const MUTUAL_TYPES = ['xml/x-container.ts', 'selectors/action-selector.ts'].map((name) => join(LIB, name));
const PLATFORM_ONLY = /^(express|fastify|@fastify\/|@nestjs\/platform-|@nestjs\/(core|common)\/)/;

const homeOf = (folder) => join(LIB, '..', folder);
const sourceOf = (file, specifier) => resolve(dirname(file), specifier).replace(/\.(c?)js$/, '.$1ts');

/** The part of `folder` that holds a file, or undefined for a file outside it. */
function partOf(folder, file) {
  const [first, ...rest] = relative(homeOf(folder), file).split(sep);
  if (first === '..') return undefined;
  return rest.length > 0 ? first : LOOSE_FILES;
}

const importsByFile = new Map();

/** Imports of types count too: a reader has to follow them as well. */
function importsOf(file) {
  if (!importsByFile.has(file)) {
    const text = existsSync(file) ? readFileSync(file, 'utf8') : '';
    const specifiers = [...text.matchAll(/^(?:import|export|\})[^'\n]*'(\.[^']*)';$/gm)];
    importsByFile.set(
      file,
      specifiers.map(([, specifier]) => sourceOf(file, specifier)),
    );
  }
  return importsByFile.get(file);
}

function partsImportedBy(folder, part) {
  const home = join(homeOf(folder), part);
  const names = existsSync(home) ? readdirSync(home, { recursive: part !== LOOSE_FILES }) : [];
  const targets = names.filter((name) => name.endsWith('.ts')).flatMap((name) => importsOf(join(home, name)));
  return new Set(targets.flatMap((target) => partOf(folder, target) ?? []));
}

/** The steps by which `next` leads from one node to another, or undefined if it does not. */
function pathBetween(from, to, next, seen = new Set()) {
  if (from === to) return [to];
  if (seen.has(from)) return undefined;
  seen.add(from);
  for (const step of next(from)) {
    const rest = pathBetween(step, to, next, seen);
    if (rest) return [from, ...rest];
  }
  return undefined;
}

function floorProblem(folder, file, target) {
  const [from, to] = [partOf(folder, file), partOf(folder, target)];
  if (from === undefined) return undefined;
  const [fromFloor, toFloor] = [from, to].map((part) =>
    FLOORS[folder].findIndex((parts) => parts.includes(part)),
  );
  if (fromFloor < 0) return `${folder}/${from} is on no floor.`;
  if (toFloor > fromFloor) return `${folder}/${from} may not import ${folder}/${to}, which is above it.`;
  const isCircle =
    to !== from && toFloor === fromFloor && pathBetween(to, from, (part) => partsImportedBy(folder, part));
  return isCircle ? `${folder}/${from} and ${folder}/${to} import each other.` : undefined;
}

function problemWith(file, specifier) {
  if (!specifier.startsWith('.')) {
    const isMisplaced = partOf('lib', file) !== 'platform' && PLATFORM_ONLY.test(specifier);
    return isMisplaced ? `Only lib/platform may import ${specifier}.` : undefined;
  }
  const target = sourceOf(file, specifier);
  for (const folder of Object.keys(FLOORS)) {
    const problem = floorProblem(folder, file, target);
    if (problem) return problem;
  }
  const isExempt = (one) => MUTUAL_TYPES.includes(one);
  const circle = !isExempt(file) && pathBetween(target, file, (one) => (isExempt(one) ? [] : importsOf(one)));
  return circle && `This import closes a circle: ${circle.map((one) => relative(LIB, one)).join(' -> ')}.`;
}

/** A folder or stage imports from its own floor or below, and neither folders nor files import in a circle. */
export const floorsRule = {
  meta: { type: 'problem', schema: [] },
  create(context) {
    const check = ({ source }) => {
      const message = typeof source?.value === 'string' && problemWith(context.filename, source.value);
      if (message) context.report({ node: source, message });
    };
    return {
      ImportDeclaration: check,
      ImportExpression: check,
      ExportAllDeclaration: check,
      ExportNamedDeclaration: check,
    };
  },
};
