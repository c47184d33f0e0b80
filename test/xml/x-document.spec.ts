import { XDocument, XElement, XmlParseError } from 'nestjs-mvc-kit';
import { describe, expect, it } from 'vitest';
import xml2js from 'xml2js';

const XSI = 'http://www.w3.org/2001/XMLSchema-instance';
const bare = { omitDeclaration: true };

function errorOf(text: string, options = {}): XmlParseError {
  try {
    XDocument.parse(text, options);
  } catch (error) {
    if (error instanceof XmlParseError) return error;
    throw error;
  }
  throw new Error('It parsed');
}

describe('the tree', () => {
  const text =
    '<!--before--><?style a="b"?><p xmlns="urn:p" xmlns:x="urn:x" x:id="2" id="1">' +
    'one <b>two</b><![CDATA[ <three> ]]><!--no--><x:b><b xmlns="">four</b></x:b> &amp; five</p><!--after-->';
  const document = XDocument.parse(text);
  const { root } = document;

  it('keeps order, mixed content, CDATA and comments', () => {
    expect(document.nodes.map(({ kind }) => kind)).toEqual(['comment', 'instruction', 'element', 'comment']);
    expect(root.nodes.map(({ kind }) => kind)).toEqual([
      'text',
      'element',
      'cdata',
      'comment',
      'element',
      'text',
    ]);
    expect(root.value).toBe('one two <three> four & five');
  });

  it('writes back what it read', () => {
    expect(document.toString()).toBe(`<?xml version="1.0" encoding="utf-8"?>${text}`);
  });

  it('matches a local name in any namespace, or in the one that is given', () => {
    const namespacesOf = (elements: XElement[]) => elements.map(({ namespace }) => namespace);
    expect(namespacesOf(root.elements('b'))).toEqual(['urn:p', 'urn:x']);
    expect(namespacesOf(root.descendants('b'))).toEqual(['urn:p', 'urn:x', '']);
    expect(namespacesOf(root.descendants('{}b'))).toEqual(['']);
    expect(root.element('{urn:x}b')).toBe(root.element('b', 'urn:x'));
    expect(root.element('{urn:x}b')).toMatchObject({ name: 'b', prefix: 'x' });
    expect([root.element('b', 'urn:other'), root.element('B')]).toEqual([undefined, undefined]);
    expect(document.descendants()).toHaveLength(4);
  });

  it('finds attributes, and takes no declaration for one', () => {
    const names = ['id', '{urn:x}id', 'x:id', 'x', 'xmlns:x', 'constructor'];
    expect(names.map((name) => root.attribute(name))).toEqual(['1', '2', '2', undefined, 'urn:x', undefined]);
  });

  it('links each element to its parent without making a cycle for JSON', () => {
    expect(root.descendants('{}b')[0]!.parent!.parent).toBe(root);
    expect(root.parent).toBeUndefined();
    expect(JSON.parse(JSON.stringify(root)).name).toBe('p');
  });

  it('reads every line end as a line feed, and keeps those that were escaped', () => {
    const { root } = XDocument.parse('<a b="1\r\n2&#10;&#9;&quot;">1\r\n2\r3&#13;]]&gt;</a>');
    expect([root.attribute('b'), root.value]).toEqual(['1 2\n\t"', '1\n2\n3\r]]>']);
    expect(root.toString()).toBe('<a b="1 2&#10;&#9;&quot;">1\n2\n3&#13;]]&gt;</a>');
  });
});

describe('a document that is parsed in several chunks', () => {
  const paddings = Array.from({ length: 20 }, (_, index) => 'x'.repeat(256 * 1024 - 21 + index));

  it('keeps whatever lies across the seam', () => {
    for (const padding of paddings) {
      const { root } = XDocument.parse(`<r>${padding}\r\n😀&amp;<a b="\t"/></r>`);
      expect([root.value.slice(padding.length), root.element('a')?.attribute('b')]).toEqual(['\n😀&', ' ']);
    }
  });

  it('finds a fault there, at its place', () => {
    for (const padding of paddings)
      expect(() => XDocument.parse(`<r>${padding}]]></r>`)).toThrow(`line 1, column ${padding.length + 6}:`);
  });

  it.each([
    ['text', '<r>*</r>', 'a\r\n&lt;😀', 'a\n<😀'],
    ['an attribute', '<r a="*"/>', 'a\t&lt;', 'a <'],
    ['CDATA', '<r><![CDATA[*]]></r>', ']]a\r', ']]a\n'],
    ['a comment', '<r><!--*--></r>', '-a\r', '-a\n'],
    ['an instruction', '<r><?p *?></r>', '?a \r', '?a \n'],
  ])('keeps %s that runs through many of them', (_name, template, written, read) => {
    const { root } = XDocument.parse(`${' '.repeat(70_000)}${template.replace('*', written.repeat(50_000))}`);
    const value = root.attribute('a') ?? (root.nodes[0] as { value: string }).value;
    expect(value === read.repeat(50_000)).toBe(true);
  });

  it('keeps nothing of a long DOCTYPE that it skips', () => {
    const text = `<!DOCTYPE r [${'<!--a-->'.repeat(10_000)}]><r>b</r>`;
    expect(XDocument.parse(text, { doctype: 'ignore' }).root.value).toBe('b');
    expect(errorOf(text)).toMatchObject({ line: 1, column: 1 });
  });

  it.each(['<*/>', '<r *=""/>'])('takes a name of 16,000 characters in %s, and no longer one', (template) => {
    const named = (length: number) => template.replace('*', 'n'.repeat(length));
    expect(XDocument.parse(named(16_000)).toString(bare)).toBe(named(16_000));
    expect(errorOf(named(16_001)).reason).toBe('a name is longer than 16000 characters');
  });

  it('refuses a reference or a declaration that does not end', () => {
    const zeros = '0'.repeat(100_000);
    expect(errorOf(`<r>&#${zeros}65;</r>`).reason).toBe('a reference is longer than 32768 characters');
    expect(errorOf(`<r>& ${zeros}</r>`)).toMatchObject({
      column: 4,
      reason: expect.stringContaining('&amp;'),
    });
    expect(errorOf(`<?xml version="1.${zeros}"?><r/>`).reason).toBe(
      'the XML declaration does not end within 32768 characters',
    );
  });
});

describe('toString', () => {
  it('indents elements, but never text', () => {
    const text = '<a>\n<b><c> </c></b><p>x<i><u/></i></p><s xml:space="preserve"><t/></s></a>';
    expect(XDocument.parse(text).toString({ ...bare, indent: true })).toBe(
      '<a>\n  <b>\n    <c> </c>\n  </b>\n  <p>x<i><u/></i></p>\n  <s xml:space="preserve"><t/></s>\n</a>',
    );
    expect(XDocument.parse('<a><b/></a>').toString({ indent: '\t' })).toMatch(/\?>\n<a>\n\t<b\/>\n<\/a>$/);
    expect(() => XDocument.parse('<a/>').toString({ indent: '<' })).toThrow('indent must be whitespace');
  });

  it('omits namespaces without merging attributes', () => {
    const text = `<s:a xmlns:s="urn:s" xmlns:i="${XSI}" i:schemaLocation="x" s:id="1" id="2" xml:lang="de"><b xmlns="urn:b"/></s:a>`;
    expect(XDocument.parse(text).toString({ ...bare, omitNamespaces: true })).toBe(
      '<a s_id="1" id="2" xml:lang="de"><b/></a>',
    );
  });

  it('gives a lone element the inherited namespaces that its names and values use', () => {
    const text = `<a xmlns="urn:a" xmlns:i="${XSI}" xmlns:t="urn:t" xmlns:u="urn:u"><b i:type="t:B"/></a>`;
    expect(String(XDocument.parse(text).root.element('b'))).toBe(
      `<b xmlns="urn:a" xmlns:i="${XSI}" xmlns:t="urn:t" i:type="t:B"/>`,
    );
  });
});

describe('malformed XML', () => {
  it.each([
    ['', 1, 1, 'the document is empty'],
    ['<a>\r\n  <b>😀</c>\r\n</a>', 2, 10, 'unexpected close tag "c": the open element is "b"'],
    ['\n\n<?xml version="1.0"?><a b=c/>', 3, 27, 'unquoted attribute value'],
    ['<a>\n<!-- & -->AT&T</a>\n\n', 2, 13, 'must be written as "&amp;"'],
    ['<a>x&nbsp;</a>', 1, 5, 'undefined entity "&nbsp;"'],
    ['<a>\u0001</a>', 1, 4, 'the character U+0001 is not allowed'],
    ['<a>\ud800x</a>', 1, 4, 'the character U+D800 is not allowed'],
    ['<?xml version="1.1"?><a>&#1;</a>', 1, 28, 'malformed character entity'],
    ['<a b="<"/>', 1, 7, 'must be written as "&lt;"'],
    ['<a><b>', 1, 6, 'unclosed tag: b'],
    ['{"a":\n1}', 1, 1, 'text data outside of root'],
    ['<a/>\n trailer\n', 2, 2, 'text data outside of root'],
    ['<a/><b/>', 1, 7, 'only one root'],
    ['<x:a/>', 1, 6, 'the prefix "x" is not declared'],
    ['<a><b xmlns:x="u"/><x:c/></a>', 1, 25, 'the prefix "x" is not declared'],
    ['<a xmlns:x="u" xmlns:y="u" x:b="" y:b=""/>', 1, 42, 'duplicate attribute "y:b"'],
    ['<?xml version="1.0"?>\n<!DOCTYPE a [\r\n<!ENTITY e "x">\r\n]><a/>', 2, 1, 'a DOCTYPE is not allowed'],
    ['<!doctype html><html/>', 1, 9, 'DOCTYPE'],
  ])('reports %j at %i:%i', (text, line, column, reason) => {
    expect(errorOf(text)).toMatchObject({ line, column, reason: expect.stringContaining(reason) });
  });

  it('stops at the depth limit, before the rest is read', () => {
    expect(XDocument.parse('<a>'.repeat(128) + '</a>'.repeat(128)).descendants()).toHaveLength(128);
    expect(errorOf('<a>'.repeat(500_000))).toMatchObject({
      column: 129 * 3,
      reason: expect.stringContaining('128'),
    });
  });

  it('never echoes a long name or takes a huge namespace', () => {
    expect(errorOf(`<${'a'.repeat(100_000)}>`).message.length).toBeLessThan(200);
    expect(errorOf(`<a xmlns="${'u'.repeat(3000)}"/>`).reason).toContain('longer than 2048');
  });
});

describe('xml2js objects', () => {
  const text =
    '<o xmlns:x="urn:x" id="1">\n <Line n="1">a</Line>\n <Line> b </Line><x:c><![CDATA[<]]></x:c><e/></o>';

  it.each<xml2js.ParserOptions>([
    {},
    { explicitArray: false, mergeAttrs: true, trim: true },
    { explicitRoot: false, normalizeTags: true, attrkey: '@', charkey: '#' },
    { xmlns: true, explicitChildren: true, preserveChildrenOrder: true },
    { async: true, tagNameProcessors: [xml2js.processors.stripPrefix] },
  ])('gives what xml2js gives with %j', async (options) => {
    expect(XDocument.parse(text).toObject(options)).toEqual(await xml2js.parseStringPromise(text, options));
  });

  it('reads names that Object has as data', () => {
    const object = XDocument.parse(
      '<a hasOwnProperty="1" b="2"><constructor>x</constructor><__proto__><p>1</p></__proto__></a>',
    ).toObject();
    expect(JSON.stringify(object)).toBe(
      '{"a":{"$":{"hasOwnProperty":"1","b":"2"},"constructor":["x"],"__proto__":[{"p":["1"]}]}}',
    );
    expect(({} as any).p).toBeUndefined();
  });

  it('says what to do about an element that is named as the text key', () => {
    const document = XDocument.parse('<a><_>1</_></a>');
    expect(() => document.toObject()).toThrow('Set charkey');
    expect(document.toObject({ charkey: '#' })).toEqual({ a: { _: ['1'] } });
  });

  it('builds from the same shape, dates included', () => {
    const object = { o: { $: { at: new Date(0) }, l: ['a<\r', { $: { n: '1' }, _: 'b' }], d: new Date(0) } };
    const time = '1970-01-01T00:00:00.000Z';
    expect(XDocument.fromObject(object).toObject()).toEqual({
      o: { $: { at: time }, l: ['a<\r', { $: { n: '1' }, _: 'b' }], d: [time] },
    });
    expect(XDocument.fromObject({ a: 1, b: 2 }, { rootName: 'r' }).toString(bare)).toBe(
      '<r><a>1</a><b>2</b></r>',
    );
    expect(() => XDocument.fromObject({ a: { 'b><c': 1 } })).toThrow(/name/i);
  });
});
