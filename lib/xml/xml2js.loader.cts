import type * as Xml2js from 'xml2js';

/**
 * Few apps use xml2js, so it is loaded on first use. This file is CommonJS because `require` is the one way to do
 * that at once which an app's bundler can also follow.
 */
export function loadXml2js(): typeof Xml2js {
  // eslint-disable-next-line @typescript-eslint/no-require-imports
  return require('xml2js') as typeof Xml2js;
}
