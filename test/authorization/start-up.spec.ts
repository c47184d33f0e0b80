import { Controller, Get } from '@nestjs/common';
import { Authorize, type MvcAuthorizationOptions } from 'nestjs-mvc-kit';
import { describe, expect, it } from 'vitest';
import { startApp } from '../support/app.js';
import { OwnsOrder } from './support.js';

function start(rule: unknown[], authorization?: unknown) {
  @Controller()
  class Orders {
    @Get('a') @Authorize(...(rule as [])) show() {}
    @Get('b') list() {}
  }
  const mvc = { authorization: authorization as MvcAuthorizationOptions };
  return startApp('express', { controllers: [Orders], mvc }).then((app) => app.close());
}

describe('a wrong declaration', () => {
  it.each([
    [[undefined], 'circular import'],
    [[{ policy: undefined }], 'policy is undefined'],
    [[{ roles: undefined }], 'roles is undefined'],
    [[{ roles: ['a', undefined] }], 'one of roles is undefined'],
    [[{ roles: [] }], 'roles is empty'],
    [[{ users: [] }], 'users is empty'],
    [[{ roles: [''] }], 'roles must list names'],
    [[{ users: null }], 'users must list ids'],
    [[{ role: 'admin' }], 'no option "role"'],
    [[{ denyAs: 401 }], 'denyAs must be 403 or 404'],
    [[null], 'not null'],
    [[['admin']], 'give a policy'],
    [[{ policy: [] }], 'give a policy'],
    [['a', 'b'], 'give one rule'],
    [['admin'], 'no policy named "admin"'],
    [['constructor'], 'no policy named "constructor"'],
    [[OwnsOrder], 'OwnsOrder is not a provider'],
  ])('%j stops start-up', async (rule, problem) => {
    await expect(start(rule)).rejects.toThrow(new RegExp(`^Orders.show \\(@Authorize\\): .*${problem}`));
  });
});

describe('a wrong option', () => {
  it.each([
    [{ policies: { unused: OwnsOrder } }, /policy "unused": OwnsOrder is not a provider/],
    [{ policies: { unused: undefined } }, /policy "unused": .*circular import/],
    [{ policies: { a: 'b', b: { policy: 'a' } } }, /"a" refers to itself/],
    [{ fallback: undefined }, /^authorization.fallback: .*circular import/],
    [{ fallback: { roles: [] } }, /^authorization.fallback: roles is empty/],
    [{ fallBack: true }, /^authorization: there is no option "fallBack"/],
    [{ loginPath: 'login' }, /^authorization: loginPath must be a path/],
  ])('%j stops start-up', async (authorization, message) => {
    await expect(start([], authorization)).rejects.toThrow(message);
  });
});
