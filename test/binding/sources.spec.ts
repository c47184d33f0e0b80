import { Controller, Get, Inject, Injectable, Post, Scope } from '@nestjs/common';
import { REQUEST } from '@nestjs/core';
import {
  arrayOf,
  BindProperty,
  FromBody,
  FromCookie,
  FromForm,
  FromHeader,
  FromQuery,
  FromRequest,
  FromRoute,
  Int,
  mapOf,
  type ValueProvider,
} from 'nestjs-mvc-kit';
import { describe, expect, it } from 'vitest';
import { multipart, PLATFORMS, useApp } from '../support/app.js';
import { echo } from '../support/echo.js';

class Loan {
  @BindProperty({ type: Int }) bookId: number;
  @BindProperty() reader: string;
  @BindProperty() renew: boolean;
}

class Transfer {
  @BindProperty() amount: number;
  @BindProperty({ from: 'header', name: 'X-Tenant' }) tenant: string;
  @BindProperty({ from: 'query' }) dryRun: boolean;
  @BindProperty({ from: 'claims' }) branch: string;
  @BindProperty('page.size') pageSize: number;
}

@Injectable({ scope: Scope.REQUEST })
class Claims implements ValueProvider {
  constructor(@Inject(REQUEST) private readonly request: any) {}
  async values() {
    return { branch: this.request.headers['x-branch'], levels: ['1', '2'] };
  }
}

@Controller()
class DeclaredTypesController {
  @Get('declared/:id')
  declared(
    @FromRoute('id') id: number,
    @FromQuery('on') on: boolean,
    @FromQuery('since') since: Date,
    @FromQuery('big') big: bigint,
    @FromQuery('page') page: number = 1,
  ) {
    return { id, on, since, big: String(big), page };
  }

  @Post('several')
  several(
    @FromBody('name') name: string,
    @FromBody('tags', { type: String }) tags: string[],
    @FromBody('stock', { type: mapOf(String, Int) }) stock: Map<string, number>,
  ) {
    return { name, tags, stock: [...stock] };
  }
}

describe.each(PLATFORMS)('sources on %s', (platform) => {
  const app = useApp(platform, {
    mvc: { binding: { valueProviders: { claims: Claims } } },
    providers: [Claims],
    controllers: [
      DeclaredTypesController,
      echo('route/:v', FromRoute('v', { type: String })),
      echo('query/:v', FromQuery('v', { type: String })),
      echo('form/:v', FromForm('v', { type: String })),
      echo('body/:v', FromBody('v', { type: String })),
      echo('header/:v', FromHeader('V', { type: String })),
      echo('cookie/:v', FromCookie('v', { type: String })),
      echo('reordered/:v', FromRequest('v', { type: String, from: ['query', 'route'] })),
      echo('loan/:bookId', FromRequest({ type: Loan })),
      echo('named-loan', FromBody('loan', { type: Loan })),
      echo('strict-loan', FromRequest('loan', { type: Loan, prefixRequired: true })),
      echo('required-loan', FromRequest({ type: Loan, required: true })),
      echo('loans', FromBody({ type: arrayOf(Loan) })),
      echo('transfer', FromBody({ type: Transfer })),
      echo('tags', FromHeader('x-tags', { type: arrayOf(String) })),
      echo('levels', FromRequest('levels', { type: arrayOf(Int) })),
      echo('required', FromQuery('n', { type: Int, required: true })),
      echo('everything', FromQuery({ type: mapOf(String, String) })),
    ],
  });
  const valueOf = async (path: string, call?: object) => (await app.send(path, call)).body.value;

  it.each(['route', 'query', 'form', 'body', 'header', 'cookie'])(
    'reads the %s and nothing else',
    async (source) => {
      const call = { form: 'v=form', headers: { v: 'header', cookie: 'a=b; v=cookie' } };
      expect(await valueOf(`/${source}/route?v=query`, call)).toBe(source === 'body' ? 'form' : source);
    },
  );

  it('takes types from the signature, and leaves a default alone', async () => {
    const reply = await app.send('/declared/7?on=on&since=2031-03-09&big=9007199254740993&page=');
    expect(reply.body).toEqual({
      id: 7,
      on: true,
      since: '2031-03-09T00:00:00.000Z',
      big: '9007199254740993',
      page: 1,
    });
  });

  it('follows the order that from gives', async () => {
    expect(await valueOf('/reordered/route?v=query')).toBe('query');
    expect(await valueOf('/reordered/route')).toBe('route');
  });

  it('lets each property choose among the route, a JSON body and the query', async () => {
    const json = { BOOKID: 99, Reader: 'Mika' };
    expect(await valueOf('/loan/61?renew=true&reader=Noor', { json })).toEqual({
      bookId: 61,
      reader: 'Mika',
      renew: true,
    });
  });

  it('binds a named model from under its name or from the whole body', async () => {
    expect(await valueOf('/named-loan', { json: { loan: { reader: 'A' }, reader: 'B' } })).toEqual({
      reader: 'A',
    });
    expect(await valueOf('/named-loan', { json: { reader: 'B' } })).toEqual({ reader: 'B' });
    expect(await valueOf('/strict-loan?reader=B')).toEqual({});
    expect(await valueOf('/strict-loan?loan.reader=A')).toEqual({ reader: 'A' });
  });

  it('shares a JSON body among several parameters', async () => {
    const reply = await app.send('/several', { json: { name: 'Corner', tags: ['a'] } });
    expect(reply.body).toEqual({ name: 'Corner', tags: ['a'], stock: [] });
  });

  it('gives a bare JSON array to the list among them', async () => {
    expect((await app.send('/several', { json: ['a'] })).body).toEqual({ tags: ['a'], stock: [] });
  });

  it('refuses a JSON body of the wrong shape instead of binding nothing', async () => {
    expect((await app.send('/named-loan', { json: [{ reader: 'A' }] })).body.errors).toEqual({
      '': ['The body must be an object, but a list was sent'],
    });
    expect((await app.send('/loans', { json: { reader: 'A' } })).body.errors).toEqual({
      '': ['The body must be a list, but an object was sent'],
    });
    expect((await app.send('/named-loan', { json: { loan: 5 } })).body.errors).toEqual({
      loan: ['loan must be an object, but 5 was sent'],
    });
    expect(await valueOf('/loans', { json: [{ reader: 'A' }] })).toEqual([{ reader: 'A' }]);
  });

  it('binds a property from its own source only', async () => {
    const json = {
      amount: 5,
      tenant: 'forged',
      'X-Tenant': 'forged',
      dryRun: false,
      branch: 'forged',
      page: { size: 3 },
    };
    const headers = { 'x-tenant': 'acme', 'x-branch': 'north' };
    expect(await valueOf('/transfer?dryRun=1', { json, headers })).toEqual({
      amount: 5,
      tenant: 'acme',
      dryRun: true,
      branch: 'north',
      pageSize: 3,
    });
    expect(await valueOf('/transfer', { json })).toEqual({ amount: 5, pageSize: 3 });
  });

  it('looks in a value provider after the query', async () => {
    expect(await valueOf('/levels')).toEqual([1, 2]);
    expect(await valueOf('/levels?levels=9')).toEqual([9]);
  });

  it('splits a header list at commas outside quotes', async () => {
    expect(await valueOf('/tags', { headers: { 'x-tags': ['a, "b,c"', 'd'] } })).toEqual(['a', '"b,c"', 'd']);
  });

  it.each([
    ['v=a%20b+c', 'a b+c'],
    ['v="quoted"', 'quoted'],
    ['v=100%', '100%'],
    ['v=first; v=second', 'first'],
    ['v=a=b', 'a=b'],
  ])('reads the cookie %s', async (cookie, value) => {
    expect(await valueOf('/cookie/x', { headers: { cookie } })).toBe(value);
  });

  it('gives an unnamed dictionary the whole source', async () => {
    expect(await valueOf('/everything?a=1&B=2')).toEqual([
      ['a', '1'],
      ['B', '2'],
    ]);
  });

  it('reports a required value that is missing or blank', async () => {
    for (const path of ['/required', '/required?n=']) {
      expect((await app.send(path)).body).toEqual({
        statusCode: 400,
        error: 'Bad Request',
        message: ['n is required'],
        errors: { n: ['n is required'] },
      });
    }
    expect((await app.send('/required-loan?other=1')).status).toBe(400);
    expect((await app.send('/required-loan?reader=A')).status).toBe(200);
  });

  it('answers 415 to a body that no argument can read', async () => {
    expect((await app.send('/body/x', { body: 'v', type: 'text/csv' })).body).toMatchObject({
      statusCode: 415,
      message: expect.stringContaining('text/csv'),
    });
    expect((await app.send('/body/x', { body: 'v=1' })).status).toBe(415);
    expect((await app.send('/form/x', { json: { v: 'a' } })).status).toBe(415);
    expect(await valueOf('/form/x', { multipart: multipart(['v', 'part']) })).toBe('part');
    expect(await valueOf('/body/x', { json: { v: 'patch' }, type: 'application/merge-patch+json' })).toBe(
      'patch',
    );
  });

  it.each(['PUT', 'PATCH', 'DELETE'])('reads the form of a %s', async (method) => {
    expect(await valueOf('/form/x', { method, form: 'v=sent' })).toBe('sent');
  });

  it('binds nothing from an empty body, or from the body of a GET', async () => {
    expect((await app.send('/body/x', { form: '' })).body).toEqual({});
    expect((await app.send('/body/x', { body: '', type: 'application/json' })).body).toEqual({});
    expect((await app.send('/body/x', { method: 'GET', json: { v: 'a' } })).body).toEqual({});
  });
});

describe.each(PLATFORMS)('binding options on %s', (platform) => {
  const app = useApp(platform, {
    mvc: { binding: { sources: ['query', 'body', 'header'], emptyStringToNull: false } },
    controllers: [echo('v', FromRequest('v', { type: String }))],
  });

  it('follows binding.sources', async () => {
    expect((await app.send('/v?v=query', { form: 'v=form' })).body.value).toBe('query');
    expect((await app.send('/v', { headers: { v: 'header' } })).body.value).toBe('header');
  });

  it('keeps blank text', async () => {
    expect((await app.send('/v?v=+')).body.value).toBe(' ');
  });
});
