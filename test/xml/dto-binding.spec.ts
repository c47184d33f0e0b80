import { Controller, Injectable, Post } from '@nestjs/common';
import { PartialType } from '@nestjs/mapped-types';
import { Exclude, Transform, Type } from 'class-transformer';
import { Allow, IsArray, IsInt, IsOptional, IsString, Min, ValidateNested } from 'class-validator';
import {
  arrayOf,
  BindDictionary,
  type BindingContext,
  BindList,
  BindModelState,
  BindNever,
  BindProperty,
  BindWith,
  enumOf,
  FromBody,
  FromRequest,
  Int,
  mapOf,
  type ModelBinder,
  ModelState,
  setOf,
  XmlArray,
  XmlAttribute,
  XmlElement,
  XmlRoot,
  XmlText,
} from 'nestjs-mvc-kit';
import { describe, expect, it } from 'vitest';
import { z } from 'zod';
import { PLATFORMS, startApp, useApp } from '../support/app.js';
import { echo } from '../support/echo.js';

const XSI = 'http://www.w3.org/2001/XMLSchema-instance';
const SOAP = ['http://schemas.xmlsoap.org/soap/envelope/', 'http://www.w3.org/2003/05/soap-envelope'];

class Line {
  @IsString() sku!: string;
  @IsOptional() @IsInt() @Min(1) qty?: number;
  @BindProperty() item?: string;
}

class Employee {
  @BindProperty() name?: string;
  @BindProperty() type?: string;
  @BindProperty({ type: Int }) age?: number;
  @BindProperty({ type: BigInt }) badge?: bigint;
  @BindProperty() active?: boolean;
  @BindProperty() hired?: Date;
  @BindProperty({ type: enumOf(['Day', 'Night']) }) shift?: string;
  @BindProperty({ type: () => Employee }) boss?: object;
  @BindProperty({ type: arrayOf(String) }) tags?: string[];
  @BindProperty({ type: setOf(Int) }) floors?: Set<number>;
  @BindProperty({ type: arrayOf(arrayOf(Int)) }) grid?: number[][];
  @BindProperty({ type: mapOf(String, Int) }) stock?: Map<string, number>;
  @BindProperty({ type: mapOf(Int, Line) }) byId?: Map<number, Line>;
  @IsOptional() @ValidateNested() @Type(() => Line) lines?: Line[];
  @BindNever() @XmlElement() salary?: number;
  @Exclude() @XmlAttribute() role?: string;
}

class Letter {
  @XmlAttribute('Count') count?: number;
  @XmlText() value?: string;
}

@XmlRoot('Word', { namespace: 'urn:w' })
class Word {
  @XmlAttribute('xml:lang') language?: string;
  @XmlAttribute() @BindProperty({ type: arrayOf(Int) }) sizes?: number[];
  @XmlElement('Title') heading?: string;
  @XmlElement({ name: 'Title', namespace: 'urn:other' }) otherHeading?: string;
  @XmlElement('Letter') @Type(() => Letter) bare?: Letter[];
  @XmlArray('Letters', 'L') @Type(() => Letter) wrapped?: Letter[];
}

class WordPatch extends PartialType(Word) {}

class Cat {
  @BindProperty() lives?: number;
}

class Dog {
  @BindProperty() good?: boolean;
}

class Money {
  constructor(readonly text: string) {}
}

const subTypes = [
  { name: 'cat', value: Cat },
  { name: 'dog', value: Dog },
];

class Loose {
  @Allow() extra?: unknown;
  @IsOptional() @IsArray() things?: unknown[];
  @Transform(({ value }) => value.trim()) @IsOptional() @IsString() code?: string;
  @Transform(({ value }) => (Array.isArray(value) ? value : value.split(',')))
  @IsOptional()
  @IsInt({ each: true })
  ids?: number[];
  @Transform(({ value, obj }) => `${obj.code}/${value}`) @IsOptional() @IsString() path?: string;
  @Allow() @Type(() => Object, { discriminator: { property: 'kind', subTypes } }) pets?: object[];
  @BindProperty({ type: arrayOf(Money) }) prices?: Money[];
  @BindProperty('page.size') size?: number;
}

class Envelope {
  @BindProperty({ type: Employee }) header?: Employee;
  @BindProperty({ type: Employee }) body?: Employee;
}

@Injectable()
class MoneyBinder implements ModelBinder {
  bind({ name, values }: BindingContext) {
    return new Money(`${values.get(name)} ${values.get(`${name}.currency`)}`);
  }
}

@Injectable()
class ValuesBinder implements ModelBinder {
  bind({ values }: BindingContext) {
    const prefixes = ['lines', 'line'].map((prefix) => values.hasPrefix(prefix));
    return { keys: values.keys(), tags: values.getAll('TAG'), sku: values.get('lines[1].sku'), prefixes };
  }
}

@Controller()
class StateController {
  @Post('state')
  state(@FromBody() _employee: Employee, @BindModelState() state: ModelState) {
    return Object.keys(state.errors).map((key) => [key, state.attemptedValue(key)]);
  }
}

const schema = z
  .strictObject({
    id: z.union([z.int(), z.literal('new')]),
    codes: z.union([z.int(), z.array(z.int())]),
    lines: z.array(z.object({ sku: z.string(), qty: z.int() })),
    sizes: z.record(z.string(), z.array(z.int())),
  })
  .partial();

const controllers = [
  StateController,
  ...Object.entries({
    employee: FromBody({ type: Employee }),
    named: FromBody('employee', { type: Employee }),
    included: FromBody({ type: Employee, include: ['name'] }),
    'merged/:name': FromRequest({ type: Employee }),
    word: FromBody({ type: Word }),
    patch: FromBody({ type: WordPatch }),
    loose: FromBody({ type: Loose }),
    envelope: FromBody({ type: Envelope }),
    lines: FromBody({ type: arrayOf(Line) }),
    'named-lines': FromBody('lines', { type: arrayOf(Line) }),
    ids: FromRequest('ids', { type: arrayOf(Int) }),
    id: FromRequest('id', { type: Int }),
    map: FromBody({ type: mapOf(String, Int) }),
    schema: FromBody({ schema }),
    any: FromBody({ type: Object }),
    list: BindList('ids', { of: Int }),
    dictionary: BindDictionary('qty', { key: Int, value: Int }),
    values: BindWith(ValuesBinder),
  }).map(([path, decorator]) => echo(path, decorator)),
];

describe.each(PLATFORMS)('XML to DTO on %s', (platform) => {
  const app = useApp(platform, {
    controllers,
    providers: [MoneyBinder, ValuesBinder],
    mvc: {
      binding: { binders: [{ type: Money, binder: MoneyBinder }], culture: 'de-DE', requestValidation: true },
      limits: { collectionItems: 20, depth: 5 },
    },
  });
  const post = (path: string, body: string, type = 'application/xml') => app.send(`/${path}`, { body, type });
  const bound = async (path: string, body: string) => {
    const reply = await post(path, body);
    return reply.status === 200 ? reply.body.value : reply.body.errors;
  };
  const employee = (inner: string) => bound('employee', `<Employee xmlns:i="${XSI}">${inner}</Employee>`);

  it.each(['text/xml', 'application/xml', 'application/vnd.hr+xml', 'TEXT/XML; charset=UTF-8'])(
    'reads %s, from elements and attributes in any case and namespace',
    async (type) => {
      const body = '<e xmlns="urn:e" xmlns:h="urn:h" AGE="41"><h:Name>Ada</h:Name></e>';
      expect((await post('employee', body, type)).body.value).toEqual({ name: 'Ada', age: 41 });
    },
  );

  it.each<[string, object]>([
    ['<name>00420</name><age> 00420 </age>', { name: '00420', age: 420 }],
    ['<name> a<!--b--><![CDATA[&c]]> </name><type/>', { name: ' a&c ', type: '' }],
    ['<badge>9007199254740993</badge>', { badge: '9007199254740993n' }],
    ['<active>1</active><shift>night</shift>', { active: true, shift: 'Night' }],
    ['<active>\n false\n</active><age/>', { active: false, age: null }],
    ['<hired>2031-03-09T14:05:00.1234567+02:00</hired>', { hired: '2031-03-09T12:05:00.123Z' }],
    ['<hired>2031-03-09T24:00:00</hired>', { hired: '2031-03-10T00:00:00.000Z' }],
    ['<hired>2031-03-09-05:00</hired>', { hired: '2031-03-09T05:00:00.000Z' }],
    ['<name i:nil="true"/><boss i:nil="1"/><tags i:nil="true"/>', { name: null, boss: null, tags: null }],
    ['<name i:nil="false">a</name><type xmlns:xsi="urn:not" xsi:nil="true"/>', { name: 'a', type: '' }],
    ['<boss i:type="Manager"/><age unit="years">3</age>', { boss: {}, age: 3 }],
    ['<x:name xmlns:x="urn:x">b</x:name><name>a</name>', { name: 'a' }],
    ['<tags>a</tags>', { tags: ['a'] }],
    ['<tags>a</tags><age>1</age><Tags/>', { tags: ['a', ''], age: 1 }],
    ['<tags>\n<tag>a</tag>\n</tags>', { tags: ['a'] }],
    ['<tags><string>a</string><string i:nil="true"/></tags>', { tags: ['a', null] }],
    ['<tags/><lines count="0"> </lines><stock/>', { tags: [], lines: [], stock: [] }],
    ['<floors><f>2</f><f>1</f><f>2</f></floors>', { floors: { $set: [2, 1] } }],
    ['<grid><row><c>1</c></row><row/></grid>', { grid: [[1], []] }],
    ['<lines><line><sku>a</sku></line></lines>', { lines: [{ sku: 'a' }] }],
    ['<lines qty="1"><line sku="a"/></lines>', { lines: [{ sku: 'a' }] }],
    ['<lines><item><item>b</item><sku>a</sku></item></lines>', { lines: [{ sku: 'a', item: 'b' }] }],
    ['<lines><sku>a</sku></lines>', { lines: [{ sku: 'a' }] }],
    ['<lines sku="a"><remark>b</remark></lines>', { lines: [{ sku: 'a' }] }],
    ['<lines sku="a"/><lines sku="b"/>', { lines: [{ sku: 'a' }, { sku: 'b' }] }],
    [
      '<stock><Fig>4</Fig><__proto__>1</__proto__></stock>',
      {
        stock: [
          ['Fig', 4],
          ['__proto__', 1],
        ],
      },
    ],
    [
      '<stock><e><Key>a b</Key><Value>4</Value></e><e key="c" value="5"/></stock>',
      {
        stock: [
          ['a b', 4],
          ['c', 5],
        ],
      },
    ],
    ['<stock><e key="a">4</e></stock>', { stock: [['a', 4]] }],
    ['<stock key="a">4</stock>', { stock: [['a', 4]] }],
    ['<byId><line key="7"><sku>a</sku></line></byId>', { byId: [[7, { sku: 'a' }]] }],
    ['<salary>9</salary><boss role="admin"/><admin>1</admin><constructor/>', { boss: {} }],
  ])('binds %s', async (inner, expected) => {
    expect(await employee(inner)).toEqual(expected);
  });

  it.each<[string, object]>([
    ['<age>9007199254740993</age>', { age: '9007199254740993' }],
    ['<active>yes</active><hired>09.03.2031</hired>', { active: 'yes', hired: '09.03.2031' }],
    ['<name>a</name><name>b</name>', { name: ['a', 'b'] }],
    ['<name><first>a</first></name>', { name: { first: 'a' } }],
    ['<name>&lt;b></name>', { name: '<b>' }],
    ['<boss>Ada</boss>', { boss: 'Ada' }],
    ['<floors>x</floors><stock>y</stock>', { floors: ['x'], stock: 'y' }],
    ['<lines><l sku="a"/><l qty="0"/></lines>', { lines: [{ sku: 'a' }, { qty: 0 }] }],
    [`<tags>${'<t/>'.repeat(21)}</tags>`, { tags: Array(21).fill('') }],
    ['<boss>'.repeat(5) + '</boss>'.repeat(5), { boss: { boss: { boss: { boss: { boss: {} } } } } }],
  ])('refuses %s as it refuses the same JSON', async (inner, json) => {
    const reply = await app.send('/employee', { json });
    expect(reply.status).toBe(400);
    expect(await employee(inner)).toEqual(reply.body.errors);
  });

  it('refuses a body that is empty, malformed or no object', async () => {
    expect(await bound('employee', '')).toEqual({
      '': [expect.stringMatching(/line 1, column 1: .* empty/)],
    });
    expect(await bound('employee', '<a>')).toEqual({
      '': [expect.stringMatching(/line 1, column 3: unclosed/)],
    });
    expect(await bound('employee', '<a>b</a>')).toEqual({
      '': ['The body must be an object, but "b" was sent'],
    });
    expect(await bound('id?id=3', '')).toBe(3);
  });

  it('reports a stray child of a wrapper, rather than take the wrapper for one item', async () => {
    expect(await employee('<lines><qty>1</qty><line sku="a"/></lines>')).toEqual({
      'lines[0]': ['lines[0] must be an object, but "1" was sent'],
    });
  });

  it('honours include, and merges the route and query', async () => {
    expect(await bound('included', '<e name="a" age="1"/>')).toEqual({ name: 'a' });
    expect(await bound('merged/a?age=2&type=c', '<e name="b" age="1"/>')).toEqual({
      name: 'a',
      age: 1,
      type: 'c',
    });
  });

  it.each(['word', 'patch'])('follows the decorators of /%s', async (path) => {
    const body =
      '<word xmlns="urn:w" xml:lang="en" sizes=" 1  2" title="no"><Count>9</Count>' +
      '<Title xmlns="urn:other">b</Title><TITLE>a</TITLE><Letter Count="3">a</Letter>' +
      '<Letters><Total>2</Total><L>b</L><L Count="1"><Count>2</Count></L></Letters></word>';
    expect(await bound(path, body)).toEqual({
      language: 'en',
      sizes: [1, 2],
      heading: 'a',
      otherHeading: 'b',
      bare: [{ count: 3, value: 'a' }],
      wrapped: [{ value: 'b' }, { count: 1 }],
    });
  });

  it('reads a wrapper that was declared as an item, rather than lose what is in it', async () => {
    expect(await bound('word', '<Word><Letter><L Count="1">a</L></Letter></Word>')).toEqual({
      bare: [{ count: 1, value: 'a' }],
    });
  });

  it('refuses a root that @XmlRoot does not name', async () => {
    expect(await bound('word', '<Word/>')).toEqual({});
    expect(await bound('word', '<Invoice/>')).toEqual({
      '': ['The body must be the element "{urn:w}Word", but "Invoice" was sent'],
    });
    expect(await bound('word', '<Word xmlns="urn:x"/>')).toEqual({
      '': [expect.stringContaining('{urn:x}Word')],
    });
  });

  it.each(SOAP)('binds the payload of a %s envelope', async (uri) => {
    const soap = (payload: string) =>
      `<s:Envelope xmlns:s="${uri}"><s:Header><name>h</name></s:Header><s:Body>\n${payload}\n</s:Body></s:Envelope>`;
    expect(await bound('employee', soap('<Hire><name>a</name></Hire>'))).toEqual({ name: 'a' });
    expect(await bound('named', soap('<Hire><employee name="a"/></Hire>'))).toEqual({ name: 'a' });
    expect(await bound('word', soap('<Add><Word><Title>a</Title></Word></Add>'))).toEqual({ heading: 'a' });
    expect(await bound('lines', soap('<l sku="a"/><l sku="b"/>'))).toEqual([{ sku: 'a' }, { sku: 'b' }]);
    expect(await bound('word', soap('<Word/><Word/>'))).toEqual({
      '': [expect.stringContaining('a list was sent')],
    });
    expect(await bound('id', soap('<Get><id>4</id></Get>'))).toBe(4);
    expect(await bound('envelope', soap('<age>1</age>'))).toEqual({
      header: { name: 'h' },
      body: { age: 1 },
    });
  });

  it.each<[string, string, unknown]>([
    ['named', '<employee><name>a</name></employee>', { name: 'a' }],
    ['named', '<r><employee age="x"/></r>', { 'employee.age': [expect.any(String)] }],
    ['lines', '<ArrayOfLine><Line sku="a"/></ArrayOfLine>', [{ sku: 'a' }]],
    ['lines', '<Line><sku>a</sku></Line>', [{ sku: 'a' }]],
    ['lines', '<Lines/>', []],
    ['lines', '<Lines><Line/></Lines>', { '[0].sku': ['sku must be a string'] }],
    ['named-lines', '<rows><row sku="a"/></rows>', [{ sku: 'a' }]],
    ['named-lines', '<r><lines><l sku="a"/></lines></r>', [{ sku: 'a' }]],
    ['ids', '<ids><id>1</id></ids>', [1]],
    ['ids', '<ArrayOfInt><int>1</int></ArrayOfInt>', [1]],
    ['ids', '<r><ids>1</ids><ids>2</ids></r>', [1, 2]],
    ['ids', '<filter><page>2</page></filter>', []],
    ['id', '<id>5</id>', 5],
    ['id?id=6', '<id><other>5</other></id>', 6],
    ['map', '<stock><fig>4</fig></stock>', [['fig', 4]]],
    ['map', '<stock><e key="fig">4</e></stock>', [['fig', 4]]],
    [
      'schema',
      '<r id="new"><lines><sku>007</sku><qty>1</qty></lines></r>',
      { id: 'new', lines: [{ sku: '007', qty: 1 }] },
    ],
    [
      'schema',
      '<r><id>1</id><codes><c>2</c></codes><sizes><a><s>3</s></a></sizes></r>',
      { id: 1, codes: [2], sizes: { a: [3] } },
    ],
    ['schema', '<r><id>old</id></r>', { id: [expect.any(String)] }],
    ['any', '<r a="1">x</r>', { a: '1', _: 'x' }],
    ['list', '<r><ids>1,2 3</ids></r>', [1, 2, 3]],
    ['list', '<r ids="1,2 3"/>', [1, 2, 3]],
    ['list', '<r><ids><id>1</id><id>2</id></ids></r>', [1, 2]],
    ['dictionary', '<r><qty_12>5</qty_12><other>x</other></r>', [[12, 5]]],
    ['dictionary', '<r><qty><q key="12">5</q></qty></r>', [[12, 5]]],
  ])('binds /%s from %s', async (path, body, expected) => {
    expect(await bound(path, body)).toEqual(expected);
  });

  it.each<[string, object]>([
    ['<extra>007</extra>', { extra: '007' }],
    [
      '<extra a="1"><b>2</b><b c="3">4</b><__proto__><x/></__proto__></extra>',
      { extra: { a: '1', b: ['2', { c: '3', _: '4' }] } },
    ],
    ['<things><t>1</t></things>', { things: ['1'] }],
    ['<things><a>1</a><b>2</b></things>', { things: [{ a: '1', b: '2' }] }],
    ['<CODE> a </CODE><path>b</path>', { code: 'a', path: ' a /b' }],
    ['<ids>1,2</ids>', { ids: [1, 2] }],
    ['<ids><id>1</id></ids>', { ids: [1] }],
    ['<pets><pet kind="cat" lives="9"/><dog good="1"/></pets>', { pets: [{ lives: 9 }, { good: true }] }],
    [`<pets xmlns:i="${XSI}"><pet i:type="Cat"><lives>9</lives></pet></pets>`, { pets: [{ lives: 9 }] }],
    ['<pets><kind>dog</kind></pets>', { pets: [{}] }],
    ['<pets><fish/></pets>', { 'pets[0].kind': ['kind must be one of cat, dog'] }],
    ['<prices><p currency="EUR">5</p></prices>', { prices: [{ text: '5 EUR' }] }],
    ['<page size="1.5"/>', { size: 1.5 }],
  ])('binds untyped, transformed and polymorphic properties from %s', async (inner, expected) => {
    expect(await bound('loose', `<r>${inner}</r>`)).toEqual(expected);
  });

  it('shows binders and the ModelState what was posted', async () => {
    const lines = '<lines><l sku="a"/><l sku="b" qty="x"/></lines>';
    expect(await bound('values', `<r id="1"><tag>a</tag><tag>b</tag>${lines}</r>`)).toEqual({
      keys: ['id', 'tag[0]', 'tag[1]', 'lines.l[0].sku', 'lines.l[1].sku', 'lines.l[1].qty'],
      tags: ['a', 'b'],
      sku: 'b',
      prefixes: [true, false],
    });
    expect((await post('state', `<r><Age>old</Age>${lines}</r>`)).body).toEqual([
      ['age', 'old'],
      ['lines[1].qty', 'x'],
    ]);
  });
});

describe('a wrong XML declaration', () => {
  const declare = (...decorators: PropertyDecorator[]) => {
    class Model {
      @XmlText() text?: string;
    }
    for (const decorator of decorators) decorator(Model.prototype, 'wrong');
    return Model;
  };

  it('stops where the class is declared', () => {
    expect(() => declare(XmlElement('a:b'))).toThrow(/Model.wrong: "a:b" .* \{ namespace \}/);
    expect(() => declare(XmlAttribute('xmlns'))).toThrow('Model.wrong');
    expect(() => declare(XmlArray('a'), XmlElement('b'))).toThrow('two @Xml decorators');
    expect(() => XmlRoot('a b')(Line)).toThrow('Line: "a b"');
  });

  it.each([
    [XmlAttribute(), Line, 'hold a simple value'],
    [XmlArray(), String, 'is for an array'],
    [XmlText(), String, 'Keep one @XmlText'],
  ])('stops start-up (%#)', async (decorator, type, message) => {
    const controllers = [echo('a', FromBody({ type: declare(decorator, BindProperty({ type })) }))];
    await expect(startApp('express', { controllers })).rejects.toThrow(
      new RegExp(`Model.wrong: .*${message}`),
    );
  });
});
