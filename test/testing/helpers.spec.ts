import { AssertionError } from 'node:assert';
import * as mvc from 'nestjs-mvc-kit';
import * as kit from 'nestjs-mvc-kit/testing';
import { describe, expect, expectTypeOf, it } from 'vitest';

const { view, partialView, json, xml, content, redirect, notFound } = mvc;

class Price {
  @mvc.BindProperty() amount?: number;
  @mvc.BindProperty() currency?: string;
}

const price = Object.assign(new Price(), { amount: 2 });

describe('result assertions', () => {
  const results = [view('a'), partialView('a'), json(1), xml({}), content('a'), redirect('/'), notFound()];
  const assertions: ((result: unknown) => void)[] = [
    kit.assertView,
    kit.assertPartialView,
    kit.assertJson,
    kit.assertXml,
    kit.assertContent,
    kit.assertRedirect,
    kit.assertNotFound,
  ];

  it.each(assertions.map((assertion, index) => [assertion.name, assertion, index] as const))(
    '%s accepts its own kind and nothing else',
    (_name, assertion, index) => {
      const own = results[index];
      assertion(own);
      for (const other of [...results.filter((one) => one !== own), { ...own }, undefined])
        expect(() => assertion(other)).toThrow(AssertionError);
    },
  );

  it('compares what is given, and lets a literal stand for a DTO', () => {
    kit.assertView(view('a', { prices: [price] }), 'a', { prices: [{ amount: 2 }] });
    kit.assertContent(content('a', 'text/csv'), 'a', 'text/csv');
    expect(() => kit.assertView(view('a'), 'b')).toThrow("the viewName of view() to be 'b', but it is 'a'");
    expect(() => kit.assertView(redirect('/'))).toThrow('Expected view(), but got redirect()');
    expect(() => kit.assertJson(json(price), { amount: '2' })).toThrow(AssertionError);
    expect(() => kit.assertJson(json({ at: new Date(1) }), { at: new Date(2) })).toThrow(AssertionError);
    expect(() => kit.assertJson(json(0), null)).toThrow(AssertionError);
    expect(() => kit.assertRedirect(redirect('/a'), '/a', 301)).toThrow('to be 301, but it is 302');
  });

  it('narrows the type', () => {
    const result: unknown = view('a', price);
    kit.assertView<Price>(result);
    expectTypeOf(result.model).toEqualTypeOf<Price>();
    expect(result.model).toBe(price);
  });
});

it('asserts on a ModelState', () => {
  const state = new mvc.ModelState();
  kit.assertValid(state);
  expect(() => kit.assertInvalid(state)).toThrow('Expected an error, but the errors are {}');
  state.addError('qty', 'qty is too small');
  kit.assertInvalid(state, 'qty', /small/);
  expect(() => kit.assertValid(state)).toThrow('qty is too small');
  expect(() => kit.assertInvalid(state, 'sku')).toThrow(AssertionError);
  expect(() => kit.assertInvalid(state, 'qty', 'large')).toThrow("for 'qty' with 'large'");
});

describe('createBindingContext', () => {
  it('reads the sources in their real order', () => {
    const { name, values, request } = kit.createBindingContext({
      name: 'id',
      route: { id: 1 },
      form: { id: 2, tags: ['a', 'b'] },
      query: { id: 3 },
      values: { page: 4 },
      headers: { 'X-Key': 'k' },
    });
    expect([name, values.get('ID'), values.getAll('tags'), values.get('page')]).toEqual([
      'id',
      '1',
      ['a', 'b'],
      '4',
    ]);
    expect(request).toMatchObject({ method: 'POST', headers: { 'x-key': 'k' }, query: { id: '3' } });
  });

  it.each([
    { form: { price: { amount: '1,5' } }, binding: { culture: 'de-DE' } },
    { body: { amount: 1.5 } },
    { body: '<price><amount>1.5</amount></price>' },
  ])('binds by default from %j', async (options) => {
    const bound = await kit.createBindingContext({ name: 'price', type: Price, ...options }).bindDefault();
    expect(bound).toBeInstanceOf(Price);
    expect(bound).toEqual({ amount: 1.5 });
  });

  it('collects errors, and gives the body', async () => {
    const context = kit.createBindingContext({ name: 'n', type: mvc.Int, query: 'n=x', body: 'a;b' });
    expect(await context.bindDefault()).toBeUndefined();
    kit.assertInvalid(context.modelState, 'n', 'integer');
    expect(context.modelState.attemptedValue('n')).toBe('x');
    expect(String(await context.readBody())).toBe('a;b');
  });
});

describe('createAuthorizationContext', () => {
  it('finds arguments by name and class, and the resource among them', () => {
    const context = kit.createAuthorizationContext({
      user: { sub: 'ann' },
      args: { id: 7 },
      resource: price,
    });
    expect([context.user.id, context.args.get('id'), context.resource]).toEqual(['ann', 7, price]);
    expect(context.args.get(Price)).toBe(price);
    expect(() => context.args.get('other')).toThrow('no bound argument');
    const listed = kit.createAuthorizationContext({ user: { id: 1 }, args: [price], resource: price });
    expect(listed.args.get(Price)).toBe(price);
  });

  it('refuses a user that no policy would see', () => {
    expect(() => kit.createAuthorizationContext({ user: {} })).toThrow('give a user with an id');
  });
});
