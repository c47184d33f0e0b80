import { Controller, Inject, Injectable, Post, Scope } from '@nestjs/common';
import { REQUEST } from '@nestjs/core';
import { Type } from 'class-transformer';
import {
  IsDate,
  IsEmail,
  IsInt,
  IsNotEmpty,
  IsOptional,
  Matches,
  Min,
  MinLength,
  ValidateNested,
} from 'class-validator';
import {
  type BindingProblem,
  BindModelState,
  BindProperty,
  DateOnly,
  Display,
  FromBody,
  FromQuery,
  Int,
  type MessageProvider,
  type ModelState,
} from 'nestjs-mvc-kit';
import { describe, expect, it } from 'vitest';
import { z } from 'zod';
import { PLATFORMS, startApp, useApp } from '../support/app.js';
import { echo } from '../support/echo.js';

class Course {
  @Display('Credits') @IsInt() @Min(1) credits: number;
}
class Labelled {
  @Display('Full name') @MinLength(3) @Matches(/^\w+$/) name: string;
  @Display('Start date') @IsDate() start: Date;
  @Display('Last day') @BindProperty({ type: DateOnly, required: true }) last: string;
  @Display('Mail') @IsNotEmpty({ message: 'We need your address' }) @IsEmail() mail: string;
  @Display('Rooms') @IsOptional() @IsInt({ each: true }) rooms: number[];
  @Display('Budget') @IsOptional() @Min(0) budget: number;
  @IsOptional() @ValidateNested() @Type(() => Course) courses: Course[];
}
class Plain {
  @IsDate() start: Date;
  @IsInt() @Min(1) seats: number;
}

const VALID = 'name=Ada&start=2031-03-04&last=2031-03-05&mail=a@example.org';

@Controller()
class PlainController {
  @Post('state')
  state(@FromBody() _plain: Plain, @BindModelState() state: ModelState) {
    state.addError('seats', 'our own');
    return { errors: state.errors };
  }
}

const controllers = [
  PlainController,
  echo('labelled', FromBody({ type: Labelled })),
  echo('plain', FromBody({ type: Plain })),
  echo('page', FromQuery('page', { type: Int, required: true })),
  echo('schema', FromBody({ schema: z.object({ name: z.string().min(1), age: z.int().min(18) }) })),
];

describe.each(PLATFORMS)('messages on %s', (platform) => {
  const app = useApp(platform, { controllers });
  const errorsOf = async (path: string, call: object) => (await app.send(path, call)).body.errors;

  it.each([
    { form: 'name=+&start=&last=&mail=&budget=' },
    { form: 'other=1' },
    { json: { name: '', start: null, last: '', mail: '' } },
  ])('give a blank field that has a label one error, for %j', async (call) => {
    expect(await errorsOf('/labelled', call)).toEqual({
      name: ['Full name is required'],
      start: ['Start date is required'],
      last: ['Last day is required'],
      mail: ['We need your address'],
    });
  });

  it("use the label, in our messages and in class-validator's", async () => {
    expect(
      await errorsOf('/labelled', {
        form: `budget=x&rooms[3]=y&courses[2].credits=0&${VALID.replace('Ada', 'A')}`,
      }),
    ).toEqual({
      name: ['Full name must be longer than or equal to 3 characters'],
      budget: ['Budget must be a number, but "x" was sent'],
      'rooms[3]': ['Rooms[3] must be an integer, but "y" was sent'],
      'courses[2].credits': ['Credits must not be less than 1'],
    });
  });

  it('stay as they are without a label', async () => {
    expect(await errorsOf('/plain', { form: 'start=&seats=' })).toEqual({
      start: ['start must be a Date instance'],
      seats: ['seats must not be less than 1', 'seats must be an integer number'],
    });
  });
});

describe.each(PLATFORMS)('binding.messages on %s', (platform) => {
  const problems: BindingProblem[] = [];
  const app = useApp(platform, {
    controllers,
    mvc: {
      binding: {
        messages(problem, request) {
          problems.push(problem);
          return problem.code === 'type' ? undefined : `${request.headers['x-language']}:${problem.code}`;
        },
      },
    },
  });
  const errorsOf = async (path: string, form?: string) => {
    problems.length = 0;
    return (await app.send(path, { form, headers: { 'x-language': 'de' } })).body.errors;
  };

  it('gets every part of a problem, and may leave the default', async () => {
    const message = 'Budget must be a number, but "x" was sent';
    expect(await errorsOf('/labelled', `${VALID}&budget=x&courses[0].credits=0`)).toEqual({
      budget: [message],
      'courses[0].credits': ['de:min'],
    });
    expect(problems).toEqual([
      { code: 'type', key: 'budget', label: 'Budget', value: 'x', args: ['number'], message },
      {
        code: 'min',
        key: 'courses[0].credits',
        label: 'Credits',
        value: 0,
        args: [1],
        message: 'Credits must not be less than 1',
      },
    ]);
  });

  it("covers blank fields without a label, parameters and a schema's issues", async () => {
    expect(await errorsOf('/plain', 'start=&seats=')).toEqual({
      start: ['de:required'],
      seats: ['de:required'],
    });
    expect(await errorsOf('/page')).toEqual({ page: ['de:required'] });
    expect(await errorsOf('/schema', 'name=&age=3')).toEqual({
      name: ['de:required'],
      age: ['de:too_small'],
    });
  });

  it('has run before the handler sees the ModelState, and not at all for valid input', async () => {
    expect(await errorsOf('/state', 'start=2031-03-04&seats=0')).toEqual({ seats: ['de:min', 'our own'] });
    expect([await errorsOf('/labelled', VALID), problems]).toEqual([undefined, []]);
  });

  it('may be an asynchronous provider in request scope', async () => {
    @Injectable({ scope: Scope.REQUEST })
    class Messages implements MessageProvider {
      constructor(@Inject(REQUEST) private readonly request: any) {}
      async message({ label }: BindingProblem) {
        return `${label} in ${this.request.headers['x-language']}`;
      }
    }
    const setup = { controllers, mvc: { binding: { messages: Messages } } };
    await expect(startApp(platform, setup)).rejects.toThrow(/binding\.messages: Messages is not a provider/);
    const own = await startApp(platform, { ...setup, providers: [Messages] });
    const { body } = await own.send('/page?page=x', { headers: { 'x-language': 'fr' } });
    await own.close();
    expect(body.message).toEqual(['page in fr']);
  });
});
