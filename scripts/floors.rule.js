import { existsSync, readFileSync, readdirSync } from 'node:fs';
import { dirname, join, relative, resolve, sep } from 'node:path';

const LIB = resolve(import.meta.dirname, '../lib');
const ROOT_FILES = '.';
const FLOORS = [
  ['core'],
  ['platform', 'xml', 'stores'],
  ['models'],
  ['binding', 'serialization'],
  ['authorization', 'results', 'data-source', 'forms'],
  ['caching', 'selectors', 'signatures'],
  [ROOT_FILES, 'testing', 'openapi'],
];
const PLATFORM_ONLY = /^(express|fastify|@fastify\/|@nestjs\/platform-|@nestjs\/(core|common)\/)/;

const floorOf = (folder) => FLOORS.findIndex((folders) => folders.includes(folder));

function folderOf(file) {
  const [first, ...rest] = relative(LIB, file).split(sep);
  return rest.length > 0 ? first : ROOT_FILES;
}

const importsByFolder = new Map();

function foldersImportedBy(folder) {
  if (!importsByFolder.has(folder)) {
    const home = join(LIB, folder);
    const names = existsSync(home) ? readdirSync(home, { recursive: folder !== ROOT_FILES }) : [];
    const targets = names
      .filter((name) => name.endsWith('.ts'))
      .map((name) => join(home, name))
      .flatMap((file) =>
        [...readFileSync(file, 'utf8').matchAll(/from '(\.[^']*)'/g)].map(([, path]) =>
          folderOf(resolve(dirname(file), path)),
        ),
      );
    importsByFolder.set(folder, new Set(targets));
  }
  return importsByFolder.get(folder);
}

function reaches(from, to, seen = new Set()) {
  if (seen.has(from)) return false;
  seen.add(from);
  return from === to || [...foldersImportedBy(from)].some((next) => reaches(next, to, seen));
}

function problemWith(file, specifier) {
  const from = folderOf(file);
  if (floorOf(from) < 0) return `lib/${from} is on no floor.`;
  if (!specifier.startsWith('.')) {
    return (
      from !== 'platform' && PLATFORM_ONLY.test(specifier) && `Only lib/platform may import ${specifier}.`
    );
  }
  const to = folderOf(resolve(dirname(file), specifier));
  if (floorOf(to) > floorOf(from)) return `lib/${from} may not import lib/${to}, which is on a higher floor.`;
  return (
    to !== from &&
    floorOf(to) === floorOf(from) &&
    reaches(to, from) &&
    `lib/${from} and lib/${to} import each other.`
  );
}

/** A folder of lib/ imports from its own floor or below, and never in a circle. */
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
