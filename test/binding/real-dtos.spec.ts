import { Controller, Logger, ParseUUIDPipe, Post, ValidationPipe } from '@nestjs/common';
import { Transform, Type } from 'class-transformer';
import {
  IsArray,
  IsBoolean,
  IsDate,
  IsInt,
  IsObject,
  IsOptional,
  IsString,
  Min,
  ValidateIf,
  ValidateNested,
  ValidatePromise,
} from 'class-validator';
import {
  BindDictionary,
  BindList,
  BindProperty,
  FromBody,
  FromForm,
  FromQuery,
  FromRequest,
  FromRoute,
} from 'nestjs-mvc-kit';
import { describe, expect, it, vi } from 'vitest';
import { PLATFORMS, startApp, useApp } from '../support/app.js';
import { echo } from '../support/echo.js';

/** Records a type as a compiler with other settings would. Decorators run from the bottom up, so it goes first. */
const RecordedAs =
  (type: unknown): PropertyDecorator =>
  (target, key) =>
    Reflect.defineMetadata('design:type', type, target, key);

function declared(type: unknown, decorator: ParameterDecorator) {
  const controller = echo('declared', decorator);
  Reflect.defineMetadata('design:paramtypes', type && [type], controller.prototype, 'echo');
  return controller;
}

enum Tide {
  High = 'high',
  Low = 'low',
}
class Box {
  @IsString() label: string;
  secret: string;
}
class Search {
  @IsOptional() @Type(() => Number) @IsInt() @Min(1) size = 20;
  @IsOptional() @IsString() sort = 'name';
  @IsOptional() @IsInt() from: number;
}
class Unions {
  @IsOptional() @IsObject() @Type(() => Box) byName: Record<string, Box>;
  @IsOptional() @ValidateNested({ each: true }) @Type(() => Box) checked: Record<string, Box>;
  @ValidateIf((_, value) => typeof value === 'object') @ValidateNested() @Type(() => Box) orText:
    Box | string;
  @IsOptional() @ValidateNested() @Type(() => Box) orList: Box | Box[];
  @IsOptional() @IsInt({ each: true }) numbers: number | number[];
  @IsOptional() @IsArray() @ValidateNested({ each: true }) @Type(() => Box) list: Box[] | string;
  @IsOptional() @ValidatePromise() @ValidateNested() later: Promise<Box>;
}
class Converted {
  @IsOptional() @Type(() => String) @IsString() text: string;
  @IsOptional() @Type(() => Date) @IsDate() date: Date;
  @IsOptional() @Type(() => Boolean) @IsBoolean() flag: boolean;
  @IsOptional() @Type(() => Number) @Transform(({ value }) => Math.round(value)) @IsInt() rounded: number;
  @IsOptional()
  @Type(() => Number)
  @IsInt({ message: 'count.whole' })
  @Min(1, { message: 'count.min' })
  count: number;
  @IsOptional() @IsInt({ each: true, message: '$property: $value is no id' }) ids: number[];
  @RecordedAs(Tide) @BindProperty() tide: Tide;
}
class Twins {
  @IsOptional() @IsString() zipCode: string;
  @IsOptional() @IsString() zipcode: string;
}

const BOX = { label: 'a' };

describe.each(PLATFORMS)('DTOs that were written for ValidationPipe, on %s', (platform) => {
  const app = useApp(platform, {
    controllers: [
      ...[Search, Unions, Converted, Twins].map((type) => echo(type.name, FromRequest({ type }))),
      echo('one-twin', FromBody({ type: Twins, include: ['zipcode'] })),
      echo('some-unions', FromBody({ type: Unions, include: ['orList.label', 'orText.label'] })),
      declared(Tide, FromQuery('tide')),
    ],
  });
  const outcomeOf = async (path: string, call?: object) => {
    const { body } = await app.send(path, call);
    return body.value ?? body.errors;
  };

  it('keep their defaults for a blank in a query, but not in a form', async () => {
    expect(await outcomeOf('/Search?size=&sort=&from=')).toEqual({ size: 20, sort: 'name', from: null });
    expect(await outcomeOf('/Search', { form: 'size=' })).toEqual({ size: null, sort: 'name' });
  });

  it.each([
    [{ byName: { top: BOX, low: BOX } }],
    [{ byName: BOX }],
    [{ checked: { top: BOX } }],
    [{ checked: [BOX] }],
    [{ orText: 'b-7' }],
    [{ orText: BOX }],
    [{ orList: [BOX] }],
    [{ orList: BOX }],
    [{ numbers: 5 }],
    [{ numbers: [5] }],
    [{ later: BOX }],
  ])('take the member of a union in %j', async (json) => {
    expect(await outcomeOf('/Unions', { json })).toEqual(json);
  });

  it('take the members of a union from a form too', async () => {
    expect(
      await outcomeOf('/Unions', { form: 'byName[top][label]=a&orText=b-7&orList[0].label=a&numbers=5' }),
    ).toEqual({
      byName: { top: BOX },
      orText: 'b-7',
      orList: [BOX],
      numbers: [5],
    });
  });

  it('filter and validate every member of a union', async () => {
    const sent = { ...BOX, secret: 's' };
    const json = { byName: { top: sent }, orList: [sent], orText: sent };
    expect(await outcomeOf('/Unions', { json })).toEqual({
      byName: { top: BOX },
      orList: [BOX],
      orText: BOX,
    });
    expect(await outcomeOf('/some-unions', { json })).toEqual({ orList: [BOX], orText: BOX });
    for (const [json, key] of [
      [{ checked: { top: {} } }, 'checked[top].label'],
      [{ orList: [{}] }, 'orList[0].label'],
      [{ orList: 'text' }, 'orList'],
      [{ orList: { top: BOX } }, 'orList'],
      [{ byName: { top: BOX, low: 5 } }, 'byName[low]'],
      [{ list: BOX }, 'list'],
    ] as const)
      expect(Object.keys((await app.send('/Unions', { json })).body.errors)).toEqual([key]);
  });

  it('convert JSON as @Type does, unless that would lose digits', async () => {
    const json = { text: 41, date: 86_400_000, flag: 1, rounded: '2.6', tide: 'low' };
    expect(await outcomeOf('/Converted', { json })).toEqual({
      text: '41',
      date: '1970-01-02T00:00:00.000Z',
      flag: true,
      rounded: 3,
      tide: 'low',
    });
    expect(
      Object.keys(await outcomeOf('/Converted', { json: { text: 2 ** 60, date: 9e15, flag: 2 } })),
    ).toEqual(['text', 'date', 'flag']);
  });

  it("keep a rule's own message for a value that does not convert", async () => {
    expect(await outcomeOf('/Converted', { json: { count: 1.5 } })).toEqual({ count: ['count.whole'] });
    expect(await outcomeOf('/Converted?count=few&ids=1&ids=x')).toEqual({
      count: ['count.whole'],
      ids: ['ids: x is no id'],
    });
  });

  it('fill each of two properties that differ in case from its own key', async () => {
    const padding = Array.from({ length: 20 }, (_, index) => `k${index}=1`).join('&');
    for (const call of [
      { json: { zipcode: 'a' } },
      { form: 'zipcode=a' },
      { form: `zipcode=a&${padding}` },
      { type: 'text/xml', body: '<r><zipcode>a</zipcode></r>' },
    ])
      expect(await outcomeOf('/Twins', call)).toEqual({ zipcode: 'a' });
    expect(await outcomeOf('/one-twin', { json: { zipcode: 'a', zipCode: 'b' } })).toEqual({ zipcode: 'a' });
  });

  it('bind an enum that SWC has recorded as the type', async () => {
    expect(await outcomeOf('/declared?tide=LOW')).toBe('low');
    expect(await outcomeOf('/Converted?tide=none')).toEqual({
      tide: [expect.stringContaining('one of high, low')],
    });
  });
});

describe('a build that checks no types, or records none', () => {
  class Misspelt {
    @BindProperty({ requried: true } as any) name: string;
  }
  class Imported {
    @RecordedAs(Function) @ValidateNested() box: Box;
  }
  const loosely = (decorator: any, ...args: unknown[]) => declared(String, decorator(...args));

  it.each([
    [loosely(FromRoute, 'id', ParseUUIDPipe), /takes no pipes/],
    [loosely(FromRoute, 'id', {}, new ParseUUIDPipe()), /takes no pipes/],
    [loosely(FromBody, new ValidationPipe()), /takes no pipes/],
    [loosely(FromBody, ValidationPipe), /takes no pipes/],
    [loosely(FromQuery, 'n', Number), /one object of options/],
    [loosely(FromQuery, 'n', { requried: true }), /no option "requried".*required/],
    [loosely(BindList, 'n', { type: Number }), /no option "type".* of,/],
    [loosely(BindDictionary, 'n', { values: Number }), /no option "values"/],
    [declared(Misspelt, FromBody()), /Misspelt\.name: there is no option "requried"/],
    [declared(Function, FromBody()), /`import type`/],
    [declared(Imported, FromBody()), /Imported\.box.*`import type`/],
    [declared(undefined, FromBody()), /emitDecoratorMetadata/],
  ])('stops start-up with the true cause, case %#', async (controller, cause) => {
    await expect(startApp('express', { controllers: [controller] })).rejects.toThrow(cause);
  });

  it('gets one warning for each property that would bind "false" as text', async () => {
    class Consent {
      @RecordedAs(Object) @IsOptional() agreed: boolean | null;
      @RecordedAs(Object) @IsOptional() @IsBoolean() ruled: boolean | null;
      @RecordedAs(Object) @BindProperty({ type: Boolean }) named: boolean | null;
      @BindProperty({ type: Object }) anything: unknown;
      @IsObject() settings: object;
    }
    @Controller()
    class ConsentsController {
      @Post('a') add(@FromForm() _consent: Consent) {}
      @Post('b') edit(@FromForm({ groups: ['edit'] }) _consent: Consent) {}
    }
    const warn = vi.spyOn(Logger.prototype, 'warn');
    await (await startApp('express', { controllers: [ConsentsController] })).close();
    const warnings = warn.mock.calls.flat();
    warn.mockRestore();
    expect(warnings).toEqual([
      expect.stringMatching(/^Consent\.agreed .*@BindProperty\(\{ type: Boolean \}\)/),
    ]);
  });
});
