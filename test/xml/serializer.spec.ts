import { Exclude, Expose, Transform, Type } from 'class-transformer';
import { Allow } from 'class-validator';
import {
  BindProperty,
  XDocument,
  XmlArray,
  XmlAttribute,
  XmlElement,
  XmlRoot,
  XmlText,
  XmlWriteError,
} from 'nestjs-mvc-kit';
import { describe, expect, it } from 'vitest';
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
