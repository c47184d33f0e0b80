import type { XElement } from 'nestjs-mvc-kit';

const XMLNS = 'http://www.w3.org/2000/xmlns/';
const XSI = 'http://www.w3.org/2001/XMLSchema-instance';

function uriOf(prefix: string, element: XElement | undefined): string {
  return element ? (element.attribute(prefix || 'xmlns', XMLNS) ?? uriOf(prefix, element.parent)) : '';
}

/** What an element says, whatever its prefixes and indentation: its name, attributes, text and children. */
export function contentOf(element: XElement): object {
  const attributes = element.attributes
    .filter(({ namespace }) => namespace !== XMLNS)
    .map(({ namespace, name, value }) => {
      const [type, prefix = ''] = value.split(':').reverse();
      const isType = namespace === XSI && name === 'type';
      return [`{${namespace}}${name}`, isType ? `{${uriOf(prefix, element)}}${type}` : value];
    });
  const nodes = element.nodes
    .filter((node) => node.kind !== 'text' || !/^\n *$/.test(node.value))
    .map((node) => (node.kind === 'element' ? contentOf(node) : { ...node }));
  return { name: `{${element.namespace}}${element.name}`, attributes: Object.fromEntries(attributes), nodes };
}
