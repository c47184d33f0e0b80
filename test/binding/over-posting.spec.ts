import { PartialType, PickType } from '@nestjs/mapped-types';
import { Exclude, Expose, Type } from 'class-transformer';
import { IsInt, IsObject, IsOptional, IsString, ValidateNested } from 'class-validator';
import {
  arrayOf,
  type BindingContext,
  BindDictionary,
  BindList,
  BindNever,
  BindProperty,
  BindWith,
  FromBody,
  FromRequest,
} from 'nestjs-mvc-kit';
import { describe, expect, it } from 'vitest';
import { multipart, PLATFORMS, useApp } from '../support/app.js';
import { echo } from '../support/echo.js';

class Address {
  @BindProperty() city: string;
  @BindProperty() zip: string;
  @BindNever() @BindProperty() verified: string;
}
class Account {
  @IsString() name: string;
  @IsOptional() @ValidateNested() @Type(() => Address) address: Address;
  @BindNever() @IsInt() role: number;
  @Exclude() @IsOptional() hash: string;
  @Exclude({ toPlainOnly: true }) @IsOptional() password: string;
  @Expose() exposed: string;
  @Type(() => String) typed: string;
  @Expose({ groups: ['admin'] }) @IsOptional() quota: string;
  undeclared: string;
}
@Exclude()
class OptIn {
  @Expose() @IsOptional() name: string;
  @IsOptional() password: string;
}
class Loose {
  @IsOptional() @IsObject() meta: object;
}

const FLAT = {
  name: 'n',
  role: '1',
  hash: 'h',
  password: 'p',
  exposed: 'e',
  typed: 't',
  quota: 'q',
  undeclared: 'u',
};
const ADDRESS = { city: 'c', zip: 'z', verified: 'v' };
const FIELDS = [
  ...Object.entries(FLAT),
  ...Object.entries(ADDRESS).map(([key, value]) => [`address.${key}`, value]),
] as [string, string][];
const CALLS = {
  form: { form: new URLSearchParams(FIELDS).toString() },
  json: { json: { ...FLAT, role: 1, address: ADDRESS } },
  multipart: { multipart: multipart(...FIELDS) },
  'a JSON part': { multipart: multipart(...Object.entries(FLAT), ['address', JSON.stringify(ADDRESS)]) },
};

describe.each(PLATFORMS)('over-posting on %s', (platform) => {
  const app = useApp(platform, {
    controllers: [
      echo('account', FromBody({ type: Account })),
      echo('subclass', FromBody({ type: class extends Account {} })),
      echo('partial', FromBody({ type: class extends PartialType(Account) {} })),
      echo('picked', FromBody({ type: PartialType(PickType(Account, ['name', 'role'])) })),
      echo('included', FromBody({ type: Account, include: ['password', 'Address.city'] })),
      echo('accounts', FromBody({ type: arrayOf(Account), include: ['name'] })),
      echo('opt-in', FromBody({ type: OptIn })),
      echo('loose', FromBody({ type: Loose })),
    ],
  });
  const declared = { name: 'n', password: 'p', address: { city: 'c', zip: 'z' } };

  describe.each(Object.entries(CALLS))('through %s', (_format, call) => {
    it.each([
      ['account', declared],
      ['subclass', declared],
      ['partial', declared],
      ['picked', { name: 'n' }],
      ['included', { password: 'p', address: { city: 'c' } }],
      ['opt-in', { name: 'n' }],
    ])('binds only what %s allows', async (path, value) => {
      expect((await app.send(`/${path}`, call)).body).toEqual({ value });
    });
  });

  it('applies include to the items of a list', async () => {
    expect((await app.send('/accounts', { json: [FLAT] })).body).toEqual({ value: [{ name: 'n' }] });
  });

  it('creates no nested model for a property that may not bind', async () => {
    expect((await app.send('/account', { form: 'name=n&address.verified=v' })).body).toEqual({
      value: { name: 'n' },
    });
  });

  it('keeps prototype keys out of untyped data', async () => {
    const body = '{"meta":{"a":1,"__proto__":{"x":1},"constructor":{"prototype":{"x":1}}}}';
    expect((await app.send('/loose', { body, type: 'application/ld+json' })).text).toBe(
      '{"value":{"meta":{"a":1}}}',
    );
  });
});

class Post {
  @BindProperty() title: string;
  @BindProperty({ allowMarkup: true }) html: string;
  @IsOptional() meta: object;
}
class RawBinder {
  bind({ name, values }: BindingContext) {
    return values.get(name);
  }
}

describe.each(PLATFORMS)('binding.requestValidation on %s', (platform) => {
  const app = useApp(platform, {
    mvc: { binding: { requestValidation: true } },
    providers: [RawBinder],
    controllers: [
      echo('post', FromRequest({ type: Post })),
      echo('trusted', FromRequest({ type: Post, allowMarkup: true })),
      echo('map', BindDictionary('m')),
      echo('list', BindList('l')),
      echo('binder', BindWith(RawBinder, 'b')),
    ],
  });

  it.each([
    ['/post', { form: 'title=<script>&html=<b>' }, 'title'],
    ['/post', { json: { title: 'a &#60; b' } }, 'title'],
    ['/post', { json: { meta: { deep: ['<!--'] } } }, 'meta[deep][0]'],
    ['/map', { form: 'm_a=</p>' }, 'm_a'],
    ['/map', { form: 'm[<i>]=a' }, 'm'],
    ['/list', { form: 'l=a,<i>' }, 'l'],
    ['/binder', { form: 'b=<i>' }, 'b'],
  ])('refuses markup at %s in %j', async (path, call, key) => {
    expect((await app.send(path, call)).body.errors).toEqual({
      [key]: [expect.stringContaining('must not contain markup')],
    });
  });

  it('lets comparisons, unbound fields and allowed markup through', async () => {
    expect((await app.send('/post', { form: 'title=1<2+%26+a+<+b&html=<b>&other=<i>' })).body).toEqual({
      value: { title: '1<2 & a < b', html: '<b>' },
    });
    expect((await app.send('/trusted', { form: 'title=<b>' })).body).toEqual({ value: { title: '<b>' } });
  });
});
