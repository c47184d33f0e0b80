import { Exclude, Expose, Transform, Type } from 'class-transformer';
import { Allow } from 'class-validator';
import {
  BindProperty,
  DateOnly,
  Decimal,
  TimeOnly,
  XDocument,
  XElement,
  XmlArray,
  XmlAttribute,
  XmlElement,
  XmlRoot,
  XmlText,
  XmlWriteError,
} from 'nestjs-mvc-kit';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { serializeXml, type XmlWriteOptions } from '../../lib/serialization/xml/xml.serializer.js';

const XSI = 'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"';
const write = (value: unknown, options?: XmlWriteOptions) =>
  serializeXml(value, { omitDeclaration: true, ...options });
const make = <T extends object>(type: new () => T, values: Partial<T>): T =>
  Object.assign(new type(), values);

class Letter {
  @XmlAttribute('Count') count?: number | null;
  @XmlText() value?: string;
  @Exclude() secret?: string;
}

@XmlRoot('Word', { namespace: 'urn:w' })
class Word {
  @XmlAttribute('xml:lang') language?: string;
  @XmlAttribute({ namespace: 'urn:meta' }) sizes?: unknown[];
  @XmlElement('Title', { namespace: '' }) title?: string | null;
  @XmlElement('L') @Type(() => Letter) bare?: Letter[];
  @XmlArray('Letters') @Type(() => Letter) wrapped?: Letter[];
}

class User {
  name = 'Ada';
  @Exclude() password = 'secret';
  @Exclude({ toPlainOnly: true }) pin = 'secret';
  @Exclude({ toClassOnly: true }) id = 1;
  @Expose({ groups: ['admin'] }) notes = 'secret';
  @Transform(({ value }) => `*${value.slice(-1)}`, { toPlainOnly: true }) card = 'secret4';
  @Expose({ name: 'Greeting' }) get greeting() {
    return `Hi ${this.name}`;
  }
  toJSON() {
    return { ...this };
  }
}

describe('writing XML', () => {
  it('follows the decorators, and declares only the namespaces that it uses', () => {
    const letter = make(Letter, { count: 3, value: 'a' });
    const word = make(Word, { language: 'en', sizes: [1, 2], title: 't', bare: [letter], wrapped: [letter] });
    expect(write(word)).toBe(
      '<Word xmlns="urn:w" xmlns:ns1="urn:meta" xml:lang="en" ns1:sizes="1 2"><Title xmlns="">t</Title>' +
        '<L Count="3">a</L><Letters><Letter Count="3">a</Letter></Letters></Word>',
    );
    expect(write(new Word())).toBe('<Word xmlns="urn:w"/>');
    expect(write(word, { omitNamespaces: true })).not.toMatch(/xmlns|ns1/);
  });

  it('writes plain objects, lists and simple values', () => {
    const value = {
      on: true,
      big: 2n ** 64n,
      at: new Date(0),
      url: new URL('https://a.test/?b&c'),
      bytes: Buffer.from('a'),
    };
    expect(write({ ...value, far: -Infinity, skipped: undefined, call() {} })).toBe(
      '<root><on>true</on><big>18446744073709551616</big><at>1970-01-01T00:00:00.000Z</at>' +
        '<url>https://a.test/?b&amp;c</url><bytes>YQ==</bytes><far>-INF</far></root>',
    );
    expect(write(new Set([1, { a: [] }]), { root: 'r' })).toBe('<r><item>1</item><item><a/></item></r>');
    expect(write([new Letter()])).toBe('<ArrayOfLetter><Letter/></ArrayOfLetter>');
    expect(write(new Map([['a b', 1]]))).toBe('<root><entry><key>a b</key><value>1</value></entry></root>');
  });

  it('takes the declaration and indent as options', () => {
    expect(serializeXml({ a: { b: 1 } }, { indent: 1 })).toBe(
      '<?xml version="1.0" encoding="utf-8"?>\n<root>\n <a>\n  <b>1</b>\n </a>\n</root>',
    );
  });

  it('marks null, except where nothing can carry the mark', () => {
    expect(write({ a: null })).toBe(`<root ${XSI}><a xsi:nil="true"/></root>`);
    expect(write({ a: null }, { omitNamespaces: true })).toBe('<root><a nil="true"/></root>');
    expect(write(make(Letter, { count: null }))).toBe('<Letter/>');
    expect(write(make(Word, { bare: null as never }))).toBe('<Word xmlns="urn:w"/>');
  });

  it('keeps text as text, in values and in keys', () => {
    expect(write({ 'a><b': '</a>&amp;]]>', 1: '', $: '' })).toBe(
      '<root><_x0031_/><a_x003E__x003C_b>&lt;/a&gt;&amp;amp;]]&gt;</a_x003E__x003C_b><_x0024_/></root>',
    );
  });

  it('hides what class-transformer hides, wherever the instance is', () => {
    const user = '<name>Ada</name><id>1</id><card>*4</card><Greeting>Hi Ada</Greeting>';
    expect(write(new User())).toBe(`<User>${user}</User>`);
    expect(write(new (class Admin extends User {})())).toBe(`<Admin>${user}</Admin>`);
    expect(write({ a: [{ b: new Map([[1, new User()]]) }] })).not.toContain('secret');
    expect(write(make(Word, { bare: [{ count: 1, secret: 'secret' }] }))).toContain('<L Count="1"/>');

    @Exclude()
    class Closed {
      @Expose() shown = 1;
      @XmlElement() hidden = 2;
    }
    expect(write(new Closed())).toBe('<Closed><shown>1</shown></Closed>');
  });

  it('hides what toJSON hides in a class that only has validators', () => {
    class Login {
      @Allow() name = 'Ada';
      @Allow() password = 'secret';
      toJSON() {
        return { name: this.name };
      }
    }
    expect(write({ login: new Login() })).toBe('<root><login><name>Ada</name></login></root>');
  });

  it('writes declared properties in their declared order, under the names that bind', () => {
    class Base {
      @BindProperty('First') a?: number;
    }
    class Derived extends Base {
      @Allow() b?: number;
    }
    const reversed = Object.assign(Object.create(Derived.prototype), { b: 2, extra: 3, a: 1 });
    expect(write(reversed)).toBe('<Derived><First>1</First><extra>3</extra><b>2</b></Derived>');
  });

  it('writes a document without its unused namespaces, and leaves it as it was', () => {
    const text = `<!--c--><a xmlns:u="urn:u" xmlns:t="urn:t" xmlns:v="urn:v" ${XSI}><b xsi:type="t:B">v:c</b></a>`;
    const document = XDocument.parse(text);
    expect(write(document)).toBe(text.replace(' xmlns:u="urn:u"', ''));
    expect(write(XDocument.parse('<a><b/></a>'), { root: 'r' })).toBe('<r><b/></r>');
    expect(document.toString({ omitDeclaration: true })).toBe(text);
  });

  it('embeds an element in its own namespace', () => {
    const word = Object.assign(new Word(), { extra: XDocument.parse('<a><b/></a>').root.element('b') });
    expect(write(word)).toBe('<Word xmlns="urn:w"><extra><b xmlns=""/></extra></Word>');
  });

  const cycle: Record<string, unknown> = {};
  cycle.a = [cycle];
  class Twice {
    @XmlAttribute('a') one = 1;
    @XmlAttribute('a') two = 2;
  }

  it.each<[unknown, string, XmlWriteOptions?]>([
    [{ a: ['\u0000'] }, '/root/a/item as XML: the character U+0000 is not allowed'],
    [make(Word, { language: '\udc00' }), '/Word/@xml:lang as XML: the character U+DC00'],
    [{ a: new Date(NaN) }, '/root/a as XML: the date is invalid'],
    [make(Word, { sizes: ['a b'] }), '/Word/@sizes as XML: spaces separate the items'],
    [cycle, '/root/a/item as XML: the value contains itself'],
    [{ '': 1 }, 'an empty key'],
    [new Twice(), 'two properties map to the attribute "a"'],
    [{}, 'the root must be a valid element name', { root: 'a b' }],
  ])('refuses what XML cannot carry (%#)', (value, message, options) => {
    expect(() => write(value, options)).toThrow(XmlWriteError);
    expect(() => write(value, options)).toThrow(message);
  });
});

describe('writing numbers and days', () => {
  class Entry {
    @BindProperty() rate?: number;
    @BindProperty({ type: Decimal }) amount?: unknown;
    @XmlAttribute() @BindProperty({ type: DateOnly }) day?: unknown;
    @BindProperty({ type: TimeOnly }) time?: unknown;
  }
  afterEach(() => void vi.unstubAllEnvs());

  it.each<[Partial<Entry>, string]>([
    [{ rate: 5e-7 }, '<rate>0.0000005</rate>'],
    [{ rate: -1.25e-9 }, '<rate>-0.00000000125</rate>'],
    [{ rate: 1.5e21 }, '<rate>1500000000000000000000</rate>'],
    [{ amount: '18.150' }, '<amount>18.150</amount>'],
    [{ amount: 5e-7 }, '<amount>0.0000005</amount>'],
    [{ amount: { toJSON: () => '5.0e-7' } }, '<amount>0.00000050</amount>'],
  ])('writes %j with no exponent', (values, expected) => {
    expect(write(make(Entry, values))).toBe(`<Entry>${expected}</Entry>`);
  });

  it.each(['Europe/Berlin', 'America/Los_Angeles'])('writes the day that a driver meant in %s', (zone) => {
    vi.stubEnv('TZ', zone);
    for (const day of ['2031-03-04', new Date('2031-03-04'), new Date(2031, 2, 4)])
      expect(write(make(Entry, { day }))).toBe('<Entry day="2031-03-04"/>');
  });

  it('writes a number past 2^53 in digits', () => {
    expect(write(make(Entry, { rate: 1e18 }))).toBe('<Entry><rate>1000000000000000000</rate></Entry>');
  });

  it.each<[Partial<Entry>, string]>([
    [{ rate: NaN }, '/Entry/rate as XML: the number is NaN'],
    [{ rate: -Infinity }, '/Entry/rate as XML: the number is -Infinity'],
    [{ amount: Infinity }, '/Entry/amount as XML: the number is Infinity'],
    [
      { day: new Date('2031-03-04T12:34:56Z') },
      '/Entry/@day as XML: the day of 2031-03-04T12:34:56.000Z depends',
    ],
    [{ time: new Date(0) }, '/Entry/time as XML: a TimeOnly is text'],
  ])('refuses what its property could not read back (%#)', (values, message) => {
    expect(() => write(make(Entry, values))).toThrow(message);
  });
});

describe('writing subclasses', () => {
  class Payment {
    @XmlElement() sum?: number;
  }
  class Card extends Payment {
    readonly method = 'Card';
    @Exclude() pin?: string;
  }
  @XmlRoot({ namespace: 'urn:bank' })
  class Transfer extends Payment {}
  @XmlRoot({ namespace: '' })
  class Cash extends Payment {}
  const subTypes = [Payment, Card, Transfer, Cash, String].map((value) => ({ name: value.name, value }));
  const Payments = (count = 4) =>
    Type(() => Payment, { discriminator: { property: 'method', subTypes: subTypes.slice(0, count) } });

  @XmlRoot({ namespace: 'urn:s' })
  class Sale {
    @XmlElement({ kind: 'xsi:type' }) @Payments() pay?: object | null;
    @XmlArray({ kind: 'xsi:type' }) @Payments(5) typed?: unknown[];
    @XmlArray({ kind: 'element', itemNamespace: 'urn:i' }) @Payments() named?: unknown[];
    @XmlElement({ kind: 'element' }) @Payments() mixed?: unknown[];
    @XmlElement({ kind: 'element' }) @Payments() one?: object | null;
    @XmlElement({ kind: 'element' }) untyped?: object;
  }
  const inner = (values: Partial<Sale>, options?: XmlWriteOptions) =>
    write(make(Sale, values), options).replace(/^<[^>]*>|<[^>]*>$/g, '');

  it.each<[Partial<Sale>, string, XmlWriteOptions?]>([
    [{ pay: make(Card, { sum: 3 }) }, '<pay xsi:type="Card"><sum>3</sum></pay>'],
    [{ pay: new (class GoldCard extends Card {})() }, '<pay xsi:type="Card"/>'],
    [{ pay: { method: 'Card', pin: 'secret' } }, '<pay xsi:type="Card"/>'],
    [{ pay: new Payment() }, '<pay/>'],
    [{ pay: null, one: null }, '<pay xsi:nil="true"/>'],
    [{ pay: new Card() }, '<s:pay xsi:type="s:Card"/>', { prefixes: { s: 'urn:s' } }],
    [{ pay: new Transfer() }, '<pay xsi:type="ns1:Transfer"/>'],
    [{ pay: new Transfer() }, '<pay xsi:type="b:Transfer"/>', { prefixes: { b: 'urn:bank' } }],
    [{ pay: new Transfer() }, '<pay type="Transfer"/>', { omitNamespaces: true }],
    [{ pay: new Cash() }, '<ns1:pay xmlns="" xsi:type="Cash"/>'],
    [
      { typed: [new Card(), 'a'] },
      '<typed><Payment xsi:type="Card"/><Payment xsi:type="xsd:String">a</Payment></typed>',
    ],
    [{ named: [new Transfer()] }, '<named><Transfer xmlns="urn:i"/></named>'],
    [{ mixed: [new Card(), new Transfer(), new Card()] }, '<Card/><Transfer xmlns="urn:bank"/><Card/>'],
    [{ one: new Card() }, '<Card/>'],
  ])('names the subclass where kind says (%#)', (values, expected, options) => {
    expect(inner(values, options)).toBe(expected);
  });

  it('refuses a value that it could not name', () => {
    expect(() => inner({ pay: new Letter() })).toThrow(
      '/Sale/pay as XML: it is none of Payment, Card, Transfer',
    );
    expect(() => inner({ mixed: [null] })).toThrow('/Sale/mixed as XML: it is none of');
    expect(() => inner({ untyped: {} })).toThrow('kind needs a @Type with a discriminator');
  });
});

describe('writing CDATA and inner XML', () => {
  class Post {
    @XmlElement({ cdata: true }) html?: string | string[];
    @XmlElement('Body') body?: XElement;
    @XmlArray() @Type(() => XElement) extensions?: XElement[];
  }
  const elementOf = (text: string) =>
    XDocument.parse(`<r xmlns:x="urn:x" xmlns:u="urn:u">${text}</r>`).root.elements()[0]!;

  it('keeps text inside CDATA', () => {
    const html = '<b>]]]]>></html>\r\n';
    expect(write(make(Post, { html: ['<b>', 'a]]>b'] }))).toBe(
      '<Post><html><![CDATA[<b>]]></html><html><![CDATA[a]]]]><![CDATA[>b]]></html></Post>',
    );
    expect(XDocument.parse(write(make(Post, { html }))).root.value).toBe(html);
    expect(() => write(make(Post, { html: '\u0001' }))).toThrow('/Post/html as XML: the character U+0001');
  });

  it("writes an element of the property's name in its place, and any other inside", () => {
    expect(write(make(Post, { body: elementOf('<Body a="1">b<x:i/></Body>') }))).toBe(
      '<Post><Body xmlns:x="urn:x" a="1">b<x:i/></Body></Post>',
    );
    expect(write(make(Post, { body: elementOf('<p/>'), extensions: [elementOf('<x:e/>')] }))).toBe(
      '<Post><Body><p/></Body><extensions><x:e xmlns:x="urn:x"/></extensions></Post>',
    );
  });

  it('does not indent inner XML', () => {
    const text = '<Body><b>a</b> <i>b</i></Body>';
    expect(write(make(Post, { body: elementOf(text) }), { indent: 1 })).toBe(`<Post>\n ${text}\n</Post>`);
  });

  it('declares the prefixes of an element that a pipe has copied', () => {
    const copy = Object.assign(new XElement(), elementOf('<x:e u:a="1"/>'));
    expect(copy.toString()).toBe('<x:e xmlns:x="urn:x" xmlns:u="urn:u" u:a="1"/>');
  });
});

describe('prefixes and the DOCTYPE', () => {
  const rewrite = (text: string, prefixes: Record<string, string>) =>
    XDocument.parse(text).toString({ prefixes, omitDeclaration: true });

  it('declares the chosen prefixes once, on the root', () => {
    const word = make(Word, { sizes: [1], title: 't', bare: [new Letter()] });
    expect(write(word, { prefixes: { w: 'urn:w', m: 'urn:meta' } })).toBe(
      '<w:Word xmlns:w="urn:w" xmlns:m="urn:meta" m:sizes="1"><Title>t</Title><w:L/></w:Word>',
    );
    expect(write(make(Word, { sizes: [1] }), { prefixes: { ns1: 'urn:w' } })).toBe(
      '<ns1:Word xmlns:ns1="urn:w" xmlns:ns2="urn:meta" ns2:sizes="1"/>',
    );
  });

  it.each<[string, Record<string, string>, string]>([
    ['<a><b xmlns="u"/><x:b xmlns:x="u"/></a>', { p: 'u' }, '<a xmlns:p="u"><p:b/><p:b/></a>'],
    ['<x:a xmlns:x="u"><x:b/></x:a>', { '': 'u' }, '<a xmlns="u"><b/></a>'],
    ['<p:a xmlns:p="v"><b xmlns="u"/></p:a>', { p: 'u' }, '<ns1:a xmlns:p="u" xmlns:ns1="v"><p:b/></ns1:a>'],
    ['<x:a xmlns:x="u">x:Client</x:a>', { p: 'u' }, '<p:a xmlns:p="u" xmlns:x="u">x:Client</p:a>'],
    [`<a xmlns="u" ${XSI} xsi:type="T"/>`, { p: 'u' }, `<p:a xmlns:p="u" ${XSI} xsi:type="p:T"/>`],
  ])('rewrites %s with %j', (text, prefixes, expected) => {
    expect(rewrite(text, prefixes)).toBe(expected);
  });

  it('refuses to change what a value means', () => {
    expect(() => rewrite('<a xmlns:p="v"><b>p:Client</b></a>', { p: 'u' })).toThrow(
      '/a/b as XML: the value "p:Client" uses the prefix "p" for "v"',
    );
  });

  it('writes a DOCTYPE after the declaration', () => {
    expect(serializeXml({}, { doctype: { name: 'root', systemId: 'a>b.dtd' }, indent: true })).toBe(
      '<?xml version="1.0" encoding="utf-8"?>\n<!DOCTYPE root SYSTEM "a>b.dtd">\n<root/>',
    );
    const doctype = { name: 'x:a', publicId: "-//Ann's//EN", systemId: '"' };
    expect(XDocument.parse('<a/>').root.toString({ doctype })).toBe(
      `<!DOCTYPE x:a PUBLIC "-//Ann's//EN" '"'><a/>`,
    );
  });

  it.each<[XmlWriteOptions, string]>([
    [{ prefixes: { 'a="" b': 'u' } }, 'cannot be a prefix'],
    [{ prefixes: { xmlns: 'u' } }, "'xmlns' cannot be a prefix"],
    [{ prefixes: { xml: 'u' } }, "'xml' cannot be a prefix"],
    [{ prefixes: { a: '' } }, "the prefix 'a' cannot stand for ''"],
    [{ prefixes: { a: '\u0000' } }, 'the character U+0000'],
    [{ doctype: { name: 'a [<!ENTITY', systemId: 'a' } }, 'doctype.name must be an element name'],
    [{ doctype: { name: 'a', publicId: '"', systemId: 'a' } }, 'doctype.publicId must be'],
    [{ doctype: { name: 'a', systemId: `"'` } }, 'at most one kind of quotation mark'],
    [{ doctype: { name: 'a' } as never }, 'doctype.systemId must be a URI, not undefined'],
  ])('refuses %j', (options, message) => {
    expect(() => write({}, options)).toThrow(XmlWriteError);
    expect(() => write({}, options)).toThrow(message);
  });

  it('refuses a property that would declare the namespace twice', () => {
    @XmlRoot({ namespace: 'urn:a' })
    class Feed {
      @XmlAttribute() xmlns = 'urn:b';
    }
    expect(() => write(new Feed())).toThrow('no property can be its attribute "xmlns"');
  });
});
