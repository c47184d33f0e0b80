import { All, Controller, HttpCode, UseGuards } from '@nestjs/common';
import { APP_GUARD } from '@nestjs/core';
import { Authorize, BindResource, type BindResourceOptions, Int } from 'nestjs-mvc-kit';
import { describe, expect, it } from 'vitest';
import { type Call, multipart, PLATFORMS, useApp } from '../support/app.js';
import { ADMIN, ANN, as, BOB, LoginGuard, Order, OrderLoader, OwnsOrder, trail } from './support.js';

type Send = (id: string) => [path: string, call: Call];

const SOURCES: Record<string, [BindResourceOptions['from'], Send]> = {
  route: [undefined, (id) => [`/${id}`, {}]],
  query: [undefined, (id) => [`?id=${id}`, {}]],
  form: [undefined, (id) => ['', { form: `id=${id}` }]],
  json: [undefined, (id) => ['', { json: { id: Number(id) || id } }]],
  multipart: [undefined, (id) => ['', { multipart: multipart(['id', id], ['scan', new Blob(['x'])]) }]],
  xml: [undefined, (id) => ['', { body: `<order><id>${id}</id></order>`, type: 'application/xml' }]],
  header: ['header', (id) => ['', { headers: { id } }]],
  cookie: ['cookie', (id) => ['', { headers: { cookie: `id=${id}` } }]],
};

const login = UseGuards(LoginGuard);
const role = Authorize({ roles: ['clerk'] });
const policy = Authorize(OwnsOrder);

/** The decorators of the class and of the method, as they would be written from top to bottom. */
type Layout = [onClass: any[], onMethod: any[]];

const LAYOUTS: Record<string, Layout> = {
  'method-login-first': [[], [login, role, policy]],
  'method-login-between': [[], [policy, login, role]],
  'method-login-last': [[], [role, policy, login]],
  'class-login-first': [[login, role, policy], []],
  'class-login-last': [[policy, role, login], []],
  'login-on-class': [[login], [policy, role]],
  'login-on-method': [[policy, role], [login]],
  'split-around-login': [[policy], [login, role]],
};
const WITHOUT_LOGIN: Record<string, Layout> = {
  method: [[], [policy, role]],
  class: [[role, policy], []],
  split: [[policy], [role]],
};

function controllersFor(layouts: Record<string, Layout>) {
  return Object.entries(layouts).flatMap(([name, [onClass, onMethod]]) =>
    Object.entries(SOURCES).map(([source, [from]]) => {
      class Orders {
        show(@BindResource(OrderLoader, 'id', { type: Int, from }) order: Order) {
          trail.push('handler');
          return order;
        }
      }
      const descriptor = Object.getOwnPropertyDescriptor(Orders.prototype, 'show');
      Reflect.decorate([All(['', ':id']), HttpCode(200), ...onMethod], Orders.prototype, 'show', descriptor);
      return Reflect.decorate([Controller(`${name}/${source}`), ...onClass], Orders) as typeof Orders;
    }),
  );
}

const CALLS: [caller: string, user: unknown, id: string, status: number, ran: string[]][] = [
  ['a stranger', undefined, '10', 401, []],
  ['a stranger with bad input', undefined, 'ten', 401, []],
  ['a user with no id', { roles: ['clerk'] }, '10', 401, []],
  ['the wrong role', ADMIN, '10', 403, []],
  ['the wrong role with bad input', ADMIN, 'ten', 403, []],
  ['bad input', ANN, 'ten', 400, []],
  ['a missing order', ANN, '30', 404, ['load']],
  ['another clerk', BOB, '10', 403, ['load', 'policy']],
  ['the owner', ANN, '10', 200, ['load', 'policy', 'handler']],
];

const SETUPS = [
  { login: 'declared', layouts: LAYOUTS, providers: [] },
  { login: 'APP_GUARD', layouts: WITHOUT_LOGIN, providers: [{ provide: APP_GUARD, useClass: LoginGuard }] },
  { login: 'useGlobalGuards', layouts: WITHOUT_LOGIN, providers: [] },
];

describe.each(PLATFORMS)('caller, source and decorator order on %s', (platform) => {
  describe.each(SETUPS)('with a login guard that is $login', ({ login, layouts, providers }) => {
    const app = useApp(platform, {
      controllers: controllersFor(layouts),
      providers: [OrderLoader, OwnsOrder, ...providers],
      main: (nest) => login === 'useGlobalGuards' && nest.useGlobalGuards(new LoginGuard()),
    });

    describe.each(Object.keys(layouts))('%s', (layout) => {
      it.each(Object.keys(SOURCES))('lets only the owner in by %s', async (source) => {
        for (const [caller, user, id, status, ran] of CALLS) {
          trail.length = 0;
          const [path, call] = SOURCES[source]![1](id);
          const reply = await app.send(`/${layout}/${source}${path}`, {
            ...call,
            headers: { ...call.headers, ...as(user) },
          });
          expect({ caller, status: reply.status, ran: trail }).toEqual({ caller, status, ran });
        }
      });
    });

    it('never checks one order and serves another when the sources disagree', async () => {
      const base = `/${Object.keys(layouts)[0]}/route`;
      const tricks: [string, Call, number][] = [
        ['/10?id=20', { form: 'id=20' }, 200],
        ['/20?id=10', { json: { id: 10 } }, 403],
        ['?id=20', { form: 'id=10' }, 200],
        ['?id=10', { multipart: multipart(['id', '20']) }, 403],
        ['?id=20&ID=10', {}, 403],
      ];
      for (const [path, call, status] of tricks) {
        const reply = await app.send(base + path, { ...call, headers: as(ANN) });
        expect([path, reply.status]).toEqual([path, status]);
        if (status === 200) expect(reply.body).toEqual({ id: 10, ownerId: 1 });
      }
    });
  });
});
