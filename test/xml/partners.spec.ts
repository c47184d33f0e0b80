import { Controller, Post } from '@nestjs/common';
import { Type } from 'class-transformer';
import { Allow, Equals, IsOptional } from 'class-validator';
import {
  arrayOf,
  BindProperty,
  FromBody,
  Int,
  mapOf,
  XDocument,
  XElement,
  XmlArray,
  XmlAttribute,
  XmlElement,
  XmlText,
} from 'nestjs-mvc-kit';
import { describe, expect, it } from 'vitest';
import { PLATFORMS, startApp, useApp } from '../support/app.js';
import { echo } from '../support/echo.js';
import { contentOf } from '../support/xml-content.js';
import { ECHO_APP, PARTNERS } from './partners/partners.js';

const XSI = 'http://www.w3.org/2001/XMLSchema-instance';
const SERIALIZATION = 'http://schemas.microsoft.com/2003/10/Serialization/';

const make = <T extends object>(type: new () => T, values: Partial<T> = {}): T =>
  Object.assign(new type(), values);
const OneOf = (classes: Record<string, new () => object>) =>
  Type(() => Object, {
    discriminator: {
      property: 'type',
      subTypes: Object.entries(classes).map(([name, value]) => ({ name, value })),
    },
  });

class Card {
  @XmlElement('Type') type?: string;
}

class Cash {
  @Equals('Cash') type!: string;
  @XmlText() note?: string;
}

class Free {}

class Row {
  @BindProperty({ type: Int }) id?: number;
  @BindProperty() sku?: string;
}

class Link {
  @XmlAttribute('Ref', { namespace: SERIALIZATION }) target?: string;
}

class Sale {
  @XmlElement('Pay', { kind: 'xsi:type' }) @OneOf({ Card, Cash, Free }) pay?: object;
  @XmlElement({ kind: 'xsi:type' }) @OneOf({ Card, Cash }) byTill?: Map<string, object>;
  @XmlArray({ kind: 'element' }) @OneOf({ Card, Cash, Free }) steps?: object[];
  @XmlElement({ kind: 'element' }) @OneOf({ Card, Cash }) mixed?: object[];
  @XmlElement({ kind: 'element' }) @OneOf({ Free, Row }) one?: object;
  @XmlArray({ item: 'tag', itemNamespace: 'urn:t' }) @BindProperty({ type: arrayOf(String) }) tags?: string[];
  @BindProperty() first?: Row;
  @BindProperty({ type: arrayOf(Row) }) rows?: Row[];
  @BindProperty() note?: string;
  @BindProperty() size?: number;
  @BindProperty({ type: Buffer }) bytes?: Buffer;
  @BindProperty() link?: Link;
  @Allow() loose?: unknown;
  @BindProperty({ type: mapOf(String, String) }) extras?: Map<string, string>;
  @BindProperty({ type: mapOf(String, arrayOf(String)) }) lists?: Map<string, string[]>;
  @BindProperty({ type: mapOf(String, Row) }) byName?: Map<string, Row>;
  @IsOptional() inner?: XElement;
  @XmlElement('part') @Type(() => XElement) parts?: XElement[];
}

describe.each(PLATFORMS)("a partner's XML on %s", (platform) => {
  let sale: Sale;

  @Controller()
  class SalesController {
    @Post('sale')
    create(@FromBody() posted: Sale) {
      sale = posted;
    }
  }

  const app = useApp(platform, { ...ECHO_APP, controllers: [...ECHO_APP.controllers!, SalesController] });
  const bound = async (inner: string) => {
    const body = `<Sale xmlns:i="${XSI}" xmlns:z="${SERIALIZATION}" xmlns:t="urn:t">${inner}</Sale>`;
    const reply = await app.send('/sale', { body, type: 'text/xml' });
    return reply.status === 400 ? reply.body.errors : sale;
  };

  it.each(PARTNERS)('binds and writes the same $name', async ({ name, sample, options }) => {
    const { status, text } = await app.send(`/${name}`, { body: sample, type: 'application/xml' });
    const read = (one: string) => contentOf(XDocument.parse(one, { doctype: 'ignore' }).root);
    expect(status, text).toBe(200);
    expect(read(text)).toEqual(read(sample));
    expect(text.includes('<!DOCTYPE cXML SYSTEM "cXML.dtd">')).toBe('doctype' in options);
  });

  it.each<[string, Partial<Sale>]>([
    ['<Pay i:type="t:Card"><Type>Cash</Type></Pay>', { pay: make(Card, { type: 'Cash' }) }],
    ['<Pay i:type=" card "/>', { pay: make(Card) }],
    ['<Pay i:type="Cash">a</Pay>', { pay: make(Cash, { type: 'Cash', note: 'a' }) }],
    ['<byTill><e key="1" i:type="Card"/></byTill>', { byTill: new Map([['1', make(Card)]]) }],
    ['<steps><Free/><Card i:type="Cash"/><free/></steps>', { steps: [make(Free), make(Card), make(Free)] }],
    [
      '<Card/><note>n</note><Cash/><Row id="1"/><t:Card/><Card/>',
      {
        mixed: [make(Card), make(Cash, { type: 'Cash', note: '' }), make(Card)],
        note: 'n',
        one: make(Row, { id: 1 }),
      },
    ],
    ['<tags><t:tag>a</t:tag><z:tag>b</z:tag></tags>', { tags: ['a'] }],
    ['<tags><tag>a</tag></tags>', { tags: ['a'] }],
    ['<size>1500000000000000000000</size>', { size: 1.5e21 }],
    ['<bytes> YW\n Jj ZA== </bytes>', { bytes: Buffer.from('abcd') }],
    ['<first z:Id="i1"><sku>a</sku></first><other z:Ref="i1"/>', { first: make(Row, { sku: 'a' }) }],
    ['<loose z:Id="1">a</loose><extras z:Id="2" z:Size="0"/>', { loose: 'a', extras: new Map() }],
    ['<link z:Ref="7"/>', { link: make(Link, { target: '7' }) }],
    ['<extras><Key>lid</Key><Value>1</Value></extras>', { extras: new Map([['lid', '1']]) }],
    ['<extras><lid type="integer">1</lid></extras>', { extras: new Map([['lid', '1']]) }],
    [
      '<extras><a by="x">1</a><b by="y">2</b></extras>',
      { extras: new Map(Object.entries({ a: '1', b: '2' })) },
    ],
    ['<byName><lid id="7"/></byName>', { byName: new Map([['lid', make(Row, { id: 7 })]]) }],
  ])('binds %s', async (inner, expected) => {
    expect(await bound(inner)).toStrictEqual(make(Sale, expected));
  });

  it.each([
    ['<Pay><type>Card</type></Pay>', 'pay.type', 'must be one of Card, Cash, Free'],
    ['<Pay i:type="Coin"/>', 'pay.type', 'must be one of Card, Cash, Free'],
    ['<Pay i:type="Free">a</Pay>', 'pay', 'must be an object, but "a" was sent'],
    ['<steps><Coin type="Card"/></steps>', 'steps[0].type', 'must be one of Card, Cash, Free'],
    ['<Free/><Row/>', 'one', 'must be one element, but 2 were sent'],
    ['<tags><z:tag>a</z:tag></tags>', 'tags', 'must have items in the namespace "urn:t"'],
    ['<size>1500000000000000000001</size>', 'size', 'to be read exactly'],
    ['<first z:Ref="1"/>', 'first', 'first must be written in full, but the reference z:Ref="1" was sent'],
    ['<note z:Ref="1" i:nil="true"/>', 'note', 'z:Ref="1"'],
    ['<rows z:Ref="1" i:nil="true"/>', 'rows', 'z:Ref="1"'],
    ['<rows><Row id="1"/><Row z:Ref="1"/></rows>', 'rows[1]', 'z:Ref="1"'],
    ['<rows><Row><sku z:Ref="1"/></Row></rows>', 'rows[0].sku', 'z:Ref="1"'],
    ['<extras><e><Key>a</Key><Value z:Ref="1"/></e></extras>', 'extras[0].Value', 'z:Ref="1"'],
    ['<loose><a z:Ref="1"/></loose>', 'loose[a]', 'z:Ref="1"'],
    ['<Pay z:Ref="1"/>', 'pay', 'z:Ref="1"'],
    ['<extras><extra name="lid">1</extra></extras>', 'extras', 'or by "key", but "name" was sent'],
    ['<extras><text xml:lang="en">1</text></extras>', 'extras', '"lang" was sent'],
    ['<extras><int name="a">1</int><bool name="b">0</bool></extras>', 'extras', '"name" was sent'],
    ['<extras name="lid" value="1"/>', 'extras', '"name" was sent'],
    ['<extras id="lid"><value>1</value></extras>', 'extras', '"id" was sent'],
    ['<extras><add name="lid" value="1"/></extras>', 'extras[0].Key', 'is required'],
    ['<lists><h n="a">1</h><h n="b">2</h></lists>', 'lists', '"n" was sent'],
    ['<byName><row code="a"><sku>b</sku></row></byName>', 'byName', '"code" was sent'],
    ['<byName><row><Key>a</Key><sku>b</sku></row></byName>', 'byName', '"Key" was sent'],
  ])('refuses %s', async (inner, key, message) => {
    expect(await bound(inner)).toEqual({ [key]: [expect.stringContaining(message)] });
  });

  it('gives an XElement property its element, with all that is in it', async () => {
    const { inner, parts } = await bound('<Inner a="1">b<t:c/><!--d--></Inner><part><x/><y/></part>');
    expect(String(inner)).toBe('<Inner xmlns:t="urn:t" a="1">b<t:c/><!--d--></Inner>');
    expect(parts.map(String)).toEqual(['<part><x/><y/></part>']);
    expect((await bound('<inner i:nil="true"/>')).inner).toBeNull();
  });

  it('reads an XElement from its text in JSON, and from nothing else', async () => {
    const post = (inner: unknown) => app.send('/sale', { json: { inner } });
    await post('<a>b</a>');
    expect(sale.inner?.value).toBe('b');
    expect((await post('<a>')).body.errors.inner[0]).toMatch(/must be well-formed XML \(line 1, column 3/);
    expect((await post({ name: 'a' })).body.errors.inner[0]).toContain('must be an XML element');
  });
});

describe('a wrong kind, cdata or XElement', () => {
  const declare = (...decorators: PropertyDecorator[]) => {
    class Model {
      @BindProperty() free?: string;
    }
    for (const decorator of decorators) decorator(Model.prototype, 'wrong');
    return Model;
  };
  const asMap = Reflect.metadata('design:type', Map);
  class Forgotten {
    sum = 0;
  }

  it('stops where the class is declared', () => {
    expect(() => declare(XmlElement({ kind: 'type' as never }))).toThrow(
      "kind must be 'xsi:type' or 'element'",
    );
    expect(() => declare(XmlArray({ kind: 'element', item: 'a' }))).toThrow('Leave out item');
  });

  it.each<[string, ...PropertyDecorator[]]>([
    ['kind needs a @Type with a discriminator', XmlElement({ kind: 'xsi:type' }), Type(() => Row)],
    ['"t:Card" has a prefix', XmlElement({ kind: 'xsi:type' }), OneOf({ 't:Card': Card })],
    ['Row stands for several subtypes', XmlElement({ kind: 'element' }), OneOf({ A: Row, B: Row })],
    ['the same elements as free', XmlElement({ kind: 'element' }), OneOf({ Free })],
    ['have no names of their own', asMap, XmlElement({ kind: 'element' }), OneOf({ Card })],
    ['Forgotten declares no property', XmlElement({ kind: 'element' }), OneOf({ Forgotten })],
    ['cdata is for a simple value', XmlElement({ cdata: true }), Type(() => Row)],
    ['hold a simple value', XmlText(), Type(() => XElement)],
  ])('stops start-up: %s', async (message, ...decorators) => {
    const controllers = [echo('a', FromBody({ type: declare(...decorators) }))];
    await expect(startApp('express', { controllers })).rejects.toThrow(
      new RegExp(`Model.wrong: .*${message}`),
    );
  });
});
