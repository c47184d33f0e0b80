import { IsOptional, ValidateNested } from 'class-validator';
import {
  BindNever,
  arrayOf,
  BindList,
  BindProperty,
  BindResource,
  BindWith,
  FromBody,
  FromQuery,
  FromRequest,
  FromSession,
  mapOf,
} from 'nestjs-mvc-kit';
import { describe, expect, it } from 'vitest';
import { startApp } from '../support/app.js';
import { echo } from '../support/echo.js';

class Bare {
  name: string;
}
class Pet {
  @BindProperty() nick: string;
}
class Shelf {
  @BindProperty() bins: number[];
}
class Nested {
  @ValidateNested() bare: Bare;
}
class Guarded {
  @BindNever() role: string;
}
class Holder {
  @IsOptional() guarded: Guarded;
}
class Unregistered {
  bind() {}
  load() {}
}

describe('a wrong declaration stops start-up, naming the place and the fix', () => {
  it.each([
    [FromQuery('v'), /\(@FromQuery\).*name its type/],
    [FromQuery({ type: Number }), /needs the name of its key/],
    [FromQuery('v', { type: undefined }), /circular import/],
    [FromQuery('v', { type: arrayOf(undefined as any) }), /circular import/],
    [FromQuery('v', { type: mapOf(Pet, String) }), /key must be a simple type/],
    [FromBody({ type: Bare }), /Bare declares no property.*@BindProperty/],
    [FromBody({ type: Nested }), /Nested\.bare: Bare declares no property/],
    [FromBody({ type: Holder }), /Guarded declares no property/],
    [FromBody({ type: Shelf }), /Shelf\.bins.*arrayOf/],
    [FromBody({ type: Pet, include: ['nik'] }), /"nik".*one of: nick/],
    [FromRequest('v', { type: String, from: 'qeury' }), /among route, query/],
    [FromSession('v', { type: Number, create: true }), /Give a factory/],
    [BindList('v', { of: Pet }), /a simple type/],
    [BindWith(Unregistered), /Unregistered is not a provider/],
    [BindResource(undefined as any, 'id'), /circular import/],
  ])('case %#', async (decorator, problem) => {
    const error = await startApp('express', { controllers: [echo('v', decorator)] }).catch(
      (thrown) => thrown,
    );
    expect(error.message).toMatch(/^EchoController\.echo, parameter 1 /);
    expect(error.message).toMatch(problem);
  });

  it.each([
    [{ binding: { culture: 'zz' } }, /binding: culture must be/],
    [{ binding: { timeZone: 'Berlin' } }, /binding: timeZone must be/],
    [{ binding: { sources: [] } }, /binding\.sources/],
    [{ binding: { binders: [{ binder: Unregistered }] } }, /binding: binders must be/],
    [{ binding: { requestvalidation: true } as any }, /no option "requestvalidation"/],
    [{ authorisation: { fallback: true } } as any, /no option "authorisation".*authorization/],
    [{ limits: { depth: 0 } }, /limits\.depth/],
    [{ limits: { deph: 5 } as any }, /limits\.deph.*depth/],
  ])('options %j', async (mvc, problem) => {
    await expect(startApp('express', { mvc })).rejects.toThrow(problem);
  });
});
