import { type ArgumentsHost, Catch, UnprocessableEntityException } from '@nestjs/common';
import { Type } from 'class-transformer';
import { IsInt, IsOptional, IsString, Min, ValidateNested, ValidationError } from 'class-validator';
import { FromBody, FromRequest } from 'nestjs-mvc-kit';
import { describe, expect, it } from 'vitest';
import { AppBinding } from '../../lib/binding/arguments/app-binding.js';
import type { ValidationSettings } from '../../lib/binding/contracts/validation-settings.js';
import { type Call, useApp } from '../support/app.js';
import { echo } from '../support/echo.js';

class Line {
  @Min(1) @IsInt() qty: number;
}
class Order {
  @IsOptional() @IsString() note: string;
  @IsOptional() @ValidateNested() @Type(() => Line) lines: Line[];
}
class Draft {
  @IsString({ groups: ['publish'] }) title: string;
  @IsString({ groups: ['review'] }) reviewer: string;
}

@Catch(UnprocessableEntityException)
class MarkingFilter {
  catch(error: UnprocessableEntityException, host: ArgumentsHost) {
    host.switchToHttp().getResponse().status(422).set('x-caught', 'yes').json(error.getResponse());
  }
}

describe("a global pipe's options, on our own arguments", () => {
  const app = useApp('express', {
    main: (nest) => nest.useGlobalFilters(new MarkingFilter()),
    controllers: [
      echo('order/{:id}', FromRequest({ type: Order })),
      echo('draft', FromBody({ type: Draft })),
      echo('review', FromBody({ type: Draft, groups: ['review'] })),
    ],
  });
  const send = (settings: ValidationSettings, path: string, call: Call) => {
    app.nest.get(AppBinding).validation = settings;
    return app.send(path, call);
  };
  const INVALID = { json: { lines: [{ qty: 1 }, { qty: 0 }] } };

  it("set the status, with Nest's exception class for it", async () => {
    const { body, headers } = await send({ errorHttpStatusCode: 422 }, '/order/1', INVALID);
    expect([headers['x-caught'], body]).toEqual([
      'yes',
      {
        statusCode: 422,
        error: 'Unprocessable Entity',
        message: ['lines[1].qty must not be less than 1'],
        errors: { 'lines[1].qty': ['qty must not be less than 1'] },
      },
    ]);
  });

  it('hide the messages', async () => {
    expect((await send({ disableErrorMessages: true }, '/order/1', INVALID)).body).toEqual({
      statusCode: 400,
      message: 'Bad Request',
    });
  });

  it("hand exceptionFactory class-validator's tree", async () => {
    const exceptionFactory = (errors: ValidationError[]) =>
      new UnprocessableEntityException({ errors, areInstances: errors[0] instanceof ValidationError });
    const qty = {
      property: 'qty',
      value: 0,
      children: [],
      constraints: { min: 'qty must not be less than 1' },
    };
    expect((await send({ exceptionFactory }, '/order/1', INVALID)).body).toEqual({
      areInstances: true,
      errors: [{ property: 'lines', children: [{ property: '1', children: [qty] }] }],
    });
  });

  it('stop at the first error of a property', async () => {
    const call = { json: { lines: [{}] } };
    expect((await send({}, '/order/1', call)).body.message).toHaveLength(2);
    expect((await send({ stopAtFirstError: true }, '/order/1', call)).body.message).toEqual([
      'lines[0].qty must be an integer number',
    ]);
  });

  it('choose the groups, unless the argument names its own', async () => {
    const keysOf = async (path: string) =>
      Object.keys((await send({ groups: ['publish'] }, path, { json: {} })).body.errors);
    expect([await keysOf('/draft'), await keysOf('/review')]).toEqual([['title'], ['reviewer']]);
  });

  it('convert JSON implicitly', async () => {
    const call = { json: { note: 7, lines: [{ qty: '2' }] } };
    expect((await send({}, '/order/1', call)).status).toBe(400);
    expect((await send({ enableImplicitConversion: true }, '/order/1', call)).body.value).toEqual({
      note: '7',
      lines: [{ qty: 2 }],
    });
  });

  it('forbid undeclared members in JSON, but not in a form or query', async () => {
    const settings = { forbidNonWhitelisted: true };
    const json = { NOTE: 'a', admin: true, lines: [{ qty: 1, price: 0 }] };
    expect((await send(settings, '/order/1?utm=x', { json })).body.errors).toEqual({
      admin: ['property admin should not exist'],
      'lines[0].price': ['property price should not exist'],
    });
    expect((await send(settings, '/order/1', { form: 'note=a&_csrf=x' })).status).toBe(200);
  });
});
