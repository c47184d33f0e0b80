// Input just below the limits, where a search that is repeated for each row would take minutes.
import { once } from 'node:events';
import { request } from 'node:http';
import { Controller, Injectable, Post } from '@nestjs/common';
import { Transform, Type } from 'class-transformer';
import { Allow } from 'class-validator';
import {
  arrayOf,
  type BindingContext,
  BindModelState,
  BindProperty,
  BindWith,
  FromBody,
  mapOf,
  type ModelBinder,
  ModelState,
} from 'nestjs-mvc-kit';
import { describe, expect, it } from 'vitest';
import { PLATFORMS, useApp } from '../support/app.js';
import { echo } from '../support/echo.js';

const ROWS = 10_000;
const INDEXES = Array.from({ length: ROWS }, (_, index) => String(index));
const UNPARSED_JSON = 'application/merge-patch+json';
const form = (field: (index: string) => string) => ({ form: INDEXES.map(field).join('&') });
const json = (value: unknown) => ({ type: UNPARSED_JSON, json: value });

class Code {}

@Injectable()
class CodeBinder implements ModelBinder {
  bind({ name, values }: BindingContext) {
    return values.get('v.absent') ?? values.get(`${name}.code`) ?? values.get(name);
  }
}

@Injectable()
class EveryValueBinder implements ModelBinder {
  bind({ values }: BindingContext) {
    return values.keys().flatMap((key) => values.getAll(key));
  }
}

class Row {
  @BindProperty() name: string;
  @BindProperty({ from: 'form' }) code: string;
}

class Cell {
  @BindProperty() code: string;
}

class Sheet {
  @Allow() @Type((help) => (help?.object.kind === 'cells' ? Cell : Row)) v: object[];
  @Allow() @Transform(({ obj }) => obj.v.length) kind: unknown;
}

@Controller()
class RefusedFormController {
  @Post('attempted')
  attempted(@FromBody('v', { type: arrayOf(Cell) }) _cells: Cell[], @BindModelState() state: ModelState) {
    return { value: INDEXES.map((index) => state.attemptedValue(`v[${index}].code`)) };
  }
}

describe.each(PLATFORMS)('10,000 rows on %s', (platform) => {
  const app = useApp(platform, {
    mvc: { binding: { binders: [{ type: Code, binder: CodeBinder }] } },
    providers: [CodeBinder, EveryValueBinder],
    controllers: [
      echo('codes', FromBody('v', { type: arrayOf(Code) })),
      echo('map', FromBody('v', { type: mapOf(String, Code) })),
      echo('values', BindWith(EveryValueBinder)),
      echo('rows', FromBody('v', { type: arrayOf(Row) })),
      echo('sheet', FromBody({ type: Sheet })),
      RefusedFormController,
    ],
  });
  const valueOf = async (path: string, call: object) => (await app.send(path, call)).body.value;
  const indexed = form((index) => `v[${index}].code=${index}`);
  const listed = json({ v: INDEXES.map((code) => ({ code })) });
  const keyed = json({ v: Object.fromEntries(INDEXES.map((code) => [`k${code}`, { code }])) });

  it.each([
    ['a binder for each indexed row', '/codes', indexed],
    ['a binder for each value of a repeated key', '/codes', form((index) => `v=${index}`)],
    ['a binder for each JSON item', '/codes', listed],
    ['a binder that reads every form key', '/values', indexed],
    ['a binder that reads every JSON item', '/values', listed],
    ['a binder that reads every JSON member', '/values', keyed],
    ['attemptedValue in a form', '/attempted', indexed],
    ['attemptedValue in JSON', '/attempted', listed],
  ])('reach %s', async (_name, path, call) => {
    expect(await valueOf(path, call)).toEqual(INDEXES);
  });

  it('reach a binder for each entry of a dictionary', async () => {
    expect(await valueOf('/map', keyed)).toEqual(INDEXES.map((code) => [`k${code}`, code]));
  });

  it('each fill a property that has a source of its own', async () => {
    const sent = form((index) => `v[${index}].name=a&v[${index}].code=${index}`);
    expect(await valueOf('/rows', sent)).toEqual(INDEXES.map((code) => ({ name: 'a', code })));
  });

  it('each choose their class by the model around them', async () => {
    expect(await valueOf('/sheet', { form: `kind=cells&${indexed.form}` })).toEqual({
      v: INDEXES.map((code) => ({ code })),
      kind: ROWS,
    });
  });

  it('arrive whole in chunks of one byte', async () => {
    const headers = { 'content-type': 'application/x-www-form-urlencoded' };
    const sent = request(`${app.url}/values`, { method: 'POST', headers });
    for (const character of INDEXES.map((index) => `v=${index}`).join('&')) sent.write(character);
    const [response] = await once(sent.end(), 'response');
    expect(JSON.parse(Buffer.concat(await response.toArray()).toString()).value).toEqual(INDEXES);
  });

  it('give a binder each value once, however its key is spelled', async () => {
    expect(await valueOf('/values', { form: 'a.b=1&A[b]=2&a.B[]=3&a.c=4' })).toEqual(['1', '2', '3', '4']);
  });

  it('find a JSON name in another case among many, by its first spelling', async () => {
    const padding = Object.fromEntries(INDEXES.slice(0, 1_000).map((index) => [`k${index}`, 0]));
    const sent = json({ v: [{ ...padding, CODE: 'first', Code: 'second' }] });
    expect(await valueOf('/codes', sent)).toEqual(['first']);
  });

  it('cannot make a binder spell out more keys than a form could hold', async () => {
    const { body } = await app.send('/values', { json: { ['k'.repeat(500)]: Array(ROWS).fill(1) } });
    expect(body.message).toEqual(['The keys have more than 4194304 characters in all']);
  });
});
