import { Controller, Get, Post, Put } from '@nestjs/common';
import { Exclude, Type } from 'class-transformer';
import * as v from 'class-validator';
import * as mvc from 'nestjs-mvc-kit';
import { describe, expect, it } from 'vitest';
import { z } from 'zod';
import { multipart } from '../support/app.js';
import { bodyOf, parametersOf, useDocumented } from './support.js';

const { FromBody, FromQuery, FromRequest, FromRoute, BindProperty, Int } = mvc;
const [JSON_TYPE, XML, FORM, MULTIPART] = [
  'application/json',
  'application/xml',
  'application/x-www-form-urlencoded',
  'multipart/form-data',
] as const;

class Line {
  @mvc.XmlAttribute('Sku') @v.Matches(/^[A-Z]+$/) sku!: string;
  @v.IsInt() @v.IsPositive() @v.Max(99) qty!: number;
}

@mvc.XmlRoot('Order')
class Order {
  @v.IsOptional() @v.IsInt() id?: number;
  @v.IsNotEmpty() @v.Length(3, 20) customer!: string;
  @v.IsOptional() @v.IsEmail() email?: string;
  @v.IsIn(['air', 'sea']) via: string = 'sea';
  @v.IsOptional()
  @v.ArrayMaxSize(3)
  @v.IsString({ each: true })
  @v.MaxLength(5, { each: true })
  tags?: string[];
  @mvc.XmlArray('Lines', 'Line') @v.ArrayNotEmpty() @v.ValidateNested() @Type(() => Line) lines!: Line[];
  @BindProperty({ from: 'header', name: 'X-Tenant' }) tenant?: string;
  @mvc.BindNever() @v.IsOptional() @v.IsBoolean() isPaid?: boolean;
  @Exclude() @v.IsOptional() @v.IsString() secret?: string;
}

class Category {
  @v.IsString({ groups: ['create'] }) name!: string;
  @BindProperty({ type: () => Category }) parent?: unknown;
}

class Range {
  @v.IsInt() @v.Min(1) from!: number;
}

class Search {
  @v.IsString() term!: string;
  @BindProperty() range?: Range;
  @BindProperty({ type: mvc.arrayOf(Line) }) lines?: Line[];
}

class Upload {
  @BindProperty({ required: true }) file!: mvc.FormFile;
  @BindProperty() title?: string;
}

class Cat {
  @v.IsInt() lives!: number;
}

class Owner {
  @v.ValidateNested()
  @Type(() => Object, { discriminator: { property: 'kind', subTypes: [{ name: 'cat', value: Cat }] } })
  pet!: unknown;
}

const OtherLine = (() => {
  class Line {
    @v.IsString() text!: string;
  }
  return Line;
})();

const Tree: z.ZodType = z.object({
  label: z.string().min(2).nullable(),
  size: z.number().positive(),
  kind: z.literal('tree'),
  planted: z.date().optional(),
  pair: z.tuple([z.string(), z.number()]).optional(),
  get children() {
    return z.array(Tree).optional();
  },
});

const Address = z.object({ city: z.string() }).meta({ id: 'Address' });
const Shape = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('circle'), radius: z.number() }),
  z.object({ kind: z.literal('square'), side: z.number() }),
]);

class MoneyBinder implements mvc.ModelBinder {
  bind = ({ values, name }: mvc.BindingContext) => ({ from: Number(values.get(name)) });
}

@Controller()
class InputsController {
  @Get('simple/:Id')
  simple(
    @FromRequest('id', { type: Int }) _id: number,
    @FromRequest('since') _since: Date,
    @FromQuery('size', { type: mvc.enumOf(['s', 'm']), required: true }) _size: string,
    @mvc.FromHeader('X-Key', { type: mvc.Uuid }) _key: string,
    @mvc.FromCookie('dark') _dark: boolean,
    @mvc.FromSession('cart') _cart: string,
    @mvc.BindList('ids', { of: Int }) _ids: number[],
    @mvc.BindList('codes', { separators: ';' }) _codes: string[],
    @mvc.BindDictionary('qty', { key: Int, value: Int }) _qty: Map<number, number>,
    @mvc.BindWith(MoneyBinder, 'price') _price: Range,
  ) {}

  @Get('search') search(@FromRequest() search: Search) {
    return search;
  }
  @Get('named') named(@FromQuery('c') _category: Category) {}
  @Get('unbound/:a/:b') unbound(@FromRoute('a') _a: number) {}
  @Post('picked') picked(@FromBody({ include: ['customer', 'lines.qty'] }) _order: Order) {}
  @Post('orders') create(@FromBody() order: Order) {
    return order;
  }
  @Put('orders/:id') update(@FromRequest() _order: Order) {}
  @Post('categories') category(@FromBody() _category: Category) {}
  @Post('categories/new') newCategory(@FromBody({ groups: ['create'] }) _category: Category) {}
  @Post('twin') twin(@FromBody({ type: OtherLine }) _line: unknown) {}
  @Post('lines') lines(
    @FromBody({ type: mvc.arrayOf(Line) }) lines: Line[],
    @FromRequest('dry') _dry: boolean,
  ) {
    return lines;
  }
  @Post('several') several(@FromRequest('range') range: Range, @FromRequest('note') note: string) {
    return { range, note };
  }
  @Post('form') form(@mvc.FromForm() _range: Range) {}
  @Post('upload') upload(@FromBody() upload: Upload) {
    return upload.title;
  }
  @Post('owner') owner(@FromBody() _owner: Owner) {}
  @Post('xml') xml(@mvc.BindXDocument() _document: mvc.XDocument) {}
  @Post('xml-field') xmlField(@mvc.BindXDocument('text') _document: mvc.XDocument) {}
  @Post('tree') tree(@FromBody({ schema: Tree }) _tree: unknown) {}
  @Post('tree/label') label(@FromBody({ schema: Tree, include: ['label'] }) _tree: unknown) {}
  @Post('home') home(@FromBody({ schema: z.object({ home: Address }).readonly() }) _body: unknown) {}
  @Post('work') work(@FromBody({ schema: z.object({ work: Address }) }) _body: unknown) {}
  @Get('shape') shape(@FromQuery({ schema: Shape }) _shape: unknown) {}
  @Get('stock') stock(@FromQuery({ type: mvc.mapOf(String, Int) }) stock: Map<string, number>) {
    return [...stock];
  }
  @Get('zod')
  zod(
    @FromQuery({ schema: z.object({ q: z.string().max(9), n: z.int().min(1).default(1) }) }) _query: unknown,
    @FromQuery('mail', { schema: z.email() }) _mail: unknown,
  ) {}
}

const setup = { controllers: [InputsController], providers: [MoneyBinder] };

describe('bound inputs in OpenAPI 3.0', () => {
  const app = useDocumented(setup);
  const parameters = (path: string, method = 'get') => parametersOf(app.document.paths[path][method]);
  const mediaTypes = (path: string) => Object.keys(app.document.paths[path].post.requestBody.content);

  it('gives each simple value its place and type, and leaves the session out', () => {
    const { paths } = app.document;
    const integer = { type: 'integer' };
    expect(paths['/simple/{Id}'].get.requestBody).toBeUndefined();
    expect(paths['/simple/{Id}'].get.parameters).toMatchObject([
      { in: 'path', name: 'Id', required: true, schema: integer },
      { in: 'query', name: 'since', required: false, schema: { type: 'string', format: 'date-time' } },
      { in: 'query', name: 'size', required: true, schema: { type: 'string', enum: ['s', 'm'] } },
      { in: 'header', name: 'X-Key', schema: { format: 'uuid' } },
      { in: 'cookie', name: 'dark', schema: { type: 'boolean' } },
      { name: 'ids', style: 'form', explode: false, schema: { type: 'array', items: integer } },
      { name: 'codes', style: 'form', explode: true },
      { name: 'qty', style: 'deepObject', schema: { type: 'object', additionalProperties: integer } },
      { in: 'query', name: 'price' },
    ]);
  });

  it('declares the parameters of the path that nothing binds', () => {
    expect(parameters('/unbound/{a}/{b}')).toMatchObject({
      'path:a': { schema: { type: 'number' } },
      'path:b': { required: true, schema: { type: 'string' } },
    });
  });

  it('spreads a model over keys that bind', async () => {
    expect(app.document.paths['/search'].get.parameters).toMatchObject([
      { name: 'term', required: true },
      { name: 'range.from', required: false, schema: { type: 'integer', minimum: 1 } },
      { name: 'lines', content: { [JSON_TYPE]: { schema: { type: 'array' } } } },
    ]);
    const lines = [{ sku: 'A', qty: 1 }];
    const query = new URLSearchParams({ term: 'x', 'range.from': '2', lines: JSON.stringify(lines) });
    expect((await app.send(`/search?${query}`)).body).toEqual({ term: 'x', range: { from: 2 }, lines });
    expect(app.document.components.schemas.Search).toBeUndefined();
  });

  it('stops spreading a model where it holds itself', () => {
    expect(Object.keys(parameters('/named'))).toEqual(['query:c.name', 'query:c.parent']);
  });

  it('describes a body in every format, with its constraints and only what can bind', () => {
    expect(mediaTypes('/orders')).toEqual([JSON_TYPE, XML, FORM, MULTIPART]);
    expect(app.document.paths['/orders'].post.requestBody.required).toBe(true);
    expect(Object.keys(parameters('/orders', 'post'))).toEqual(['header:X-Tenant']);
    expect(bodyOf(app, '/orders')).toEqual({
      type: 'object',
      xml: { name: 'Order' },
      required: ['customer', 'lines'],
      properties: {
        id: { type: 'integer' },
        customer: { type: 'string', minLength: 3, maxLength: 20 },
        email: { type: 'string', format: 'email' },
        via: { type: 'string', enum: ['air', 'sea'], default: 'sea' },
        tags: { type: 'array', maxItems: 3, items: { type: 'string', maxLength: 5 } },
        lines: {
          type: 'array',
          minItems: 1,
          xml: { name: 'Lines', wrapped: true },
          items: { allOf: [{ $ref: '#/components/schemas/Line' }], xml: { name: 'Line' } },
        },
      },
    });
    expect(app.document.components.schemas.Line.properties).toEqual({
      sku: { type: 'string', pattern: '^[A-Z]+$', xml: { name: 'Sku', attribute: true } },
      qty: { type: 'integer', minimum: 0, exclusiveMinimum: true, maximum: 99 },
    });
  });

  it('binds the XML and the forms that it describes', async () => {
    const lines = [{ sku: 'A', qty: 1 }];
    const line = '<Line Sku="A"><qty>1</qty></Line>';
    const fields = { customer: 'Ann', lines: JSON.stringify(lines) };
    expect(app.document.paths['/orders'].post.requestBody.content[FORM].encoding).toEqual({
      lines: { contentType: JSON_TYPE },
      tags: { style: 'form', explode: true },
    });
    for (const call of [
      { type: XML, body: `<Order><customer>Ann</customer><Lines>${line}</Lines></Order>` },
      { form: new URLSearchParams(fields).toString() },
      { multipart: multipart(...Object.entries(fields)) },
    ])
      expect((await app.send('/orders', call)).body).toEqual({ customer: 'Ann', via: 'sea', lines });
    expect((await app.send('/lines', { type: XML, body: `<items>${line}</items>` })).body).toEqual(lines);
  });

  it('lists only what include lets through', () => {
    const { properties } = bodyOf(app, '/picked');
    expect(Object.keys(properties)).toEqual(['customer', 'lines']);
    expect(Object.keys(properties.lines.items.properties)).toEqual(['qty']);
    expect(Object.keys(bodyOf(app, '/tree/label').properties)).toEqual(['label']);
  });

  it('takes a property that the route fills out of the body', () => {
    expect(parameters('/orders/{id}', 'put')['path:id'].schema).toEqual({ type: 'integer' });
    expect(Object.keys(bodyOf(app, '/orders/{id}', JSON_TYPE, 'put').properties)).not.toContain('id');
  });

  it('keeps apart recursive classes, validation groups and classes of one name', () => {
    expect(bodyOf(app, '/categories').properties.parent).toEqual({ $ref: '#/components/schemas/Category' });
    expect(bodyOf(app, '/categories/new').properties.parent.$ref).toMatch(/Category\.create$/);
    expect(bodyOf(app, '/categories/new').required).toEqual(['name']);
    expect(Object.keys(bodyOf(app, '/twin').properties)).toEqual(['text']);
  });

  it('puts several arguments in one body, each under its name', async () => {
    expect(bodyOf(app, '/several', XML)).toEqual({
      type: 'object',
      xml: { name: 'request' },
      required: ['range'],
      properties: { range: { $ref: '#/components/schemas/Range' }, note: { type: 'string' } },
    });
    const body = '<request><range><from>2</from></range><note>x</note></request>';
    expect((await app.send('/several', { type: XML, body })).body).toEqual({ range: { from: 2 }, note: 'x' });
  });

  it('offers only the formats that can carry the input', () => {
    expect(mediaTypes('/form')).toEqual([FORM, MULTIPART]);
    expect(mediaTypes('/upload')).toEqual([MULTIPART]);
    expect(bodyOf(app, '/upload', MULTIPART).properties.file).toEqual({ type: 'string', format: 'binary' });
    expect(mediaTypes('/lines')).toEqual([JSON_TYPE, XML]);
    expect(Object.keys(parameters('/lines', 'post'))).toEqual(['query:dry']);
    expect(mediaTypes('/xml')).toEqual([XML]);
    expect(bodyOf(app, '/xml-field', FORM).properties.text.type).toBe('string');
  });

  it("shares a schema's named parts, and never calls an input read-only", () => {
    const address = { $ref: '#/components/schemas/Address' };
    expect(bodyOf(app, '/home')).toEqual({
      type: 'object',
      properties: { home: address },
      required: ['home'],
    });
    expect(bodyOf(app, '/work').properties.work).toEqual(address);
  });

  it('lists the keys of a union, and the free keys of a map', async () => {
    expect(Object.keys(parameters('/shape'))).toEqual(['query:kind', 'query:radius', 'query:side']);
    expect(parameters('/shape')['query:kind'].schema.anyOf).toHaveLength(2);
    expect(parameters('/stock')['query:values']).toMatchObject({ style: 'form', explode: true });
    expect((await app.send('/stock?fig=4')).body).toEqual([['fig', 4]]);
  });

  it('describes a discriminated type', () => {
    expect(bodyOf(app, '/owner').properties.pet.oneOf[0].allOf).toMatchObject([
      { $ref: '#/components/schemas/Cat' },
      { required: ['kind'], properties: { kind: { enum: ['cat'] } } },
    ]);
  });

  it("uses a Standard Schema's own description", () => {
    expect(bodyOf(app, '/tree').required).toEqual(['label', 'size', 'kind']);
    expect(bodyOf(app, '/tree').properties).toMatchObject({
      label: { type: 'string', minLength: 2, nullable: true },
      size: { minimum: 0, exclusiveMinimum: true },
      kind: { enum: ['tree'] },
      planted: { type: 'string', format: 'date-time' },
      children: { items: { $ref: expect.stringMatching(/^#\/components\/schemas\//) } },
    });
    expect(parameters('/zod')).toMatchObject({
      'query:q': { required: true, schema: { maxLength: 9 } },
      'query:n': { required: false, schema: { type: 'integer', minimum: 1, default: 1 } },
      'query:mail': { required: true, schema: { format: 'email' } },
    });
  });
});

describe('bound inputs in OpenAPI 3.1', () => {
  const app = useDocumented({ ...setup, version: '3.1.0', platform: 'fastify' });

  it('writes plain JSON Schema', () => {
    const { qty } = app.document.components.schemas.Line.properties;
    expect(qty).toEqual({ type: 'integer', exclusiveMinimum: 0, maximum: 99 });
    expect(JSON.stringify(app.document)).not.toContain('nullable');
  });
});
