import { Controller, Get } from '@nestjs/common';
import { Exclude, Expose, instanceToPlain, Transform, Type } from 'class-transformer';
import {
  AcceptAjax,
  AjaxOnly,
  content,
  formResult,
  json,
  ModelState,
  notFound,
  partialView,
  redirect,
  view,
  xml,
} from 'nestjs-mvc-kit';
import { describe, expect, it } from 'vitest';
import { publicData } from '../../lib/serialization/json/public-data.js';
import { startApp } from '../support/app.js';

describe('results as values', () => {
  it.each([
    [view('a', { id: 1 }), { kind: 'view', viewName: 'a', model: { id: 1 }, isPartial: false }],
    [partialView('a'), { kind: 'view', viewName: 'a', isPartial: true, layout: false }],
    [json([1], { status: 201 }), { kind: 'json', value: [1], status: 201 }],
    [xml({ a: 1 }, { root: 'r' }), { kind: 'xml', value: { a: 1 }, options: { root: 'r' } }],
    [content('a', 'text/csv'), { kind: 'content', content: 'a', contentType: 'text/csv' }],
    [redirect('/a'), { kind: 'redirect', url: '/a', status: 302 }],
    [notFound('No'), { kind: 'notFound', status: 404, message: 'No' }],
  ])('%j can be inspected', (result, fields) => {
    expect({ ...result }).toEqual(fields);
  });

  it('encodes the query of a redirect', () => {
    const query = { q: 'a&b=#', ids: [1, 2], none: undefined };
    expect(redirect('/s?x=1#top', { query }).url).toBe('/s?x=1&q=a%26b%3D%23&ids=1&ids=2#top');
    expect(redirect('/s', { query: { none: null } }).url).toBe('/s');
  });

  it('lets a test take either branch of a form', () => {
    const form = formResult({ success: () => redirect('/done'), failure: view('form') });
    const state = new ModelState();
    expect(form.pick(state)).toEqual(redirect('/done'));
    state.addError('a', 'No');
    expect(form.pick(state)).toEqual(view('form'));
  });

  it.each([
    [() => view(undefined as never), /view\(\): give the view's name/],
    [() => json(1, { status: 99 }), /status from 200 to 599/],
    [() => redirect('/a', 200), /one of the statuses/],
    [() => redirect(undefined as never), /give a URL/],
    [() => content({} as never), /use json\(\)/],
    [() => formResult({ success: '/a' as never, failure: view('a') }), /success must be a result/],
    [
      () => formResult({ success: (() => {}) as never, failure: view('a') }).pick(new ModelState()),
      /success must/,
    ],
  ])('says what is wrong (%#)', (make, message) => {
    expect(make).toThrow(message);
  });
});

describe('the data that JSON shows', () => {
  class Base {
    @Exclude() hash = 'x';
  }
  class User extends Base {
    @Transform(({ value }) => value.toUpperCase()) name = 'ann';
  }
  class Token {
    secret = 'x';
    toJSON = () => 'hidden';
  }
  class Team {
    members = new Set([new User()]);
    byId = new Map([[1, new User()]]);
    token = new Token();
  }
  class Session {
    @Exclude() id = 1;
    token = new Token();
    price = Object.assign(Object.create({ toJSON: () => '1.50' }), { digits: [150] });
  }

  it('drops what is excluded at any depth, and keeps to toJSON', () => {
    expect(publicData({ teams: [new Team()], at: new Date(0), big: 2n ** 60n })).toEqual({
      teams: [{ members: [{ name: 'ANN' }], byId: { 1: { name: 'ANN' } }, token: 'hidden' }],
      at: '1970-01-01T00:00:00.000Z',
      big: '1152921504606846976',
    });
  });

  it('keeps to toJSON inside a decorated class too', () => {
    expect(publicData(new Session())).toEqual({ token: 'hidden', price: '1.50' });
  });

  it('hides what either toJSON or a decorator of one class hides', () => {
    class Key extends User {
      secret = 'x';
      toJSON = () => ({ name: this.name, hash: this.hash });
    }
    expect(publicData(new Key())).toEqual({ name: 'ann' });
  });

  it('agrees with instanceToPlain on the decorators', () => {
    @Exclude()
    class Card {
      @Expose({ name: 'last_four' }) last = '4242';
      number = '4242 4242';
      @Expose() get brand() {
        return 'Visa';
      }
      @Expose() label() {
        return `*${this.last}`;
      }
    }
    class Customer extends User {
      @Exclude({ toClassOnly: true }) id = 1;
      @Exclude({ toPlainOnly: true }) pin = 2;
      @Expose({ groups: ['staff'] }) note = 'late';
      @Transform(() => 'never', { toClassOnly: true }) city = 'Oslo';
      @Type(() => User) friends = [{ name: 'bob', hash: 'x' }];
      card = new Card();
    }
    expect(publicData(new Customer())).toEqual(instanceToPlain(new Customer()));
    expect(Object.keys(publicData(new Customer()) as object)).toEqual([
      'name',
      'id',
      'city',
      'friends',
      'card',
    ]);
  });

  it('keeps a key named __proto__ as data', () => {
    expect(JSON.stringify(publicData(JSON.parse('{"__proto__":{"a":1}}')))).toBe('{"__proto__":{"a":1}}');
  });
});

describe('start-up', () => {
  const controllerWith = (decorator: MethodDecorator = () => {}) => {
    @Controller()
    class Pages {
      @Get() @decorator home() {}
    }
    return Pages;
  };

  it.each<[object, RegExp]>([
    [{ statusPage: {} }, /views: there is no option "statusPage"/],
    [{ statusPages: { 200: 'a' } }, /views: statusPages must be .* from 400 to 599/],
    [{ isAjax: true }, /isAjax must be a function/],
    [{ acceptAjax: { partial: 1 } }, /views.acceptAjax: partial must be/],
    [{ data: [class Cart {}] }, /views.data\[0\]: Cart is not a provider/],
  ])('stops for the options %o', async (views, message) => {
    await expect(startApp('express', { controllers: [controllerWith()], mvc: { views } })).rejects.toThrow(
      message,
    );
  });

  it.each([
    [AcceptAjax({ htmx: 'row' } as never), /Pages.home \(@AcceptAjax\): there is no option "htmx"/],
    [AjaxOnly({ redirectTo: '' }), /Pages.home \(@AjaxOnly\): redirectTo must be a URL/],
  ])('stops for a wrong decorator', async (decorator, message) => {
    await expect(startApp('express', { controllers: [controllerWith(decorator)] })).rejects.toThrow(message);
  });
});
