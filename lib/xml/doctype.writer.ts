import { inspect } from 'node:util';
import { describeForbidden, isLocalName } from './xml-characters.js';
import { XmlWriteError } from './xml.errors.js';
import type { XmlDoctype } from './xml.options.js';

const PUBLIC_ID = /^[ \r\na-zA-Z0-9'()+,./:=?;!*#@$_%-]*$/;

/** A DOCTYPE has no way to escape a character, so whatever would end it early is refused. */
export function writeDoctype({ name, publicId, systemId }: XmlDoctype): string {
  const parts = typeof name === 'string' ? name.split(':') : [''];
  if (parts.length > 2 || !parts.every(isLocalName)) refuse('name', 'an element name', name);
  if (publicId !== undefined && (typeof publicId !== 'string' || !PUBLIC_ID.test(publicId)))
    refuse('publicId', "ASCII letters, digits, spaces and -'()+,./:=?;!*#@$_%", publicId);
  if (typeof systemId !== 'string' || describeForbidden(systemId)) refuse('systemId', 'a URI', systemId);
  const mark = systemId.includes('"') ? "'" : '"';
  if (systemId.includes(mark)) refuse('systemId', 'a URI with at most one kind of quotation mark', systemId);

  const source = publicId === undefined ? 'SYSTEM' : `PUBLIC "${publicId}"`;
  return `<!DOCTYPE ${name} ${source} ${mark}${systemId}${mark}>`;
}

function refuse(option: keyof XmlDoctype, expected: string, given: unknown): never {
  throw new XmlWriteError([], `doctype.${option} must be ${expected}, not ${inspect(given)}`);
}
