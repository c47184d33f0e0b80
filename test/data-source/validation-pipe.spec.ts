import { ConflictException, Controller, Get } from '@nestjs/common';
import {
  BindDataSourceRequest,
  DataSourceRequest,
  Int,
  MvcValidationPipe,
  toDataSourceResult,
} from 'nestjs-mvc-kit';
import * as onTypeOrm from 'nestjs-mvc-kit/typeorm';
import { EntitySchema } from 'typeorm';
import { describe, expect, it, onTestFinished } from 'vitest';
import { PLATFORMS, startApp } from '../support/app.js';
import { useDatabase } from '../support/grid-database.js';

const ROWS = [{ id: 1 }, { id: 2 }];
const Item = new EntitySchema<any>({ name: 'item', columns: { id: { type: Number, primary: true } } });
const database = useDatabase('sqlite', [Item], ({ orm }) => orm.getRepository(Item).insert(ROWS));

@Controller()
class ItemsController {
  @Get('listed')
  listed(@BindDataSourceRequest({ fields: { id: Int } }) request: DataSourceRequest) {
    return toDataSourceResult(ROWS, request);
  }

  @Get('array')
  array(@BindDataSourceRequest({ maxRows: 1 }) request: DataSourceRequest) {
    return toDataSourceResult(ROWS, request);
  }

  @Get('sql')
  sql(@BindDataSourceRequest({ maxRows: 1 }) request: DataSourceRequest) {
    return onTypeOrm.toDataSourceResult(database.orm.getRepository(Item), request);
  }
}

/** Requests that are refused while they are bound, and while they are run, with the key of each one's error. */
const WRONG = {
  '/listed?sort=nope-asc': 'sort',
  '/listed?filter=(': 'filter',
  '/sql?sort=nope-asc': 'sort',
  '/sql?pageSize=2': 'pageSize',
  '/array?sort=nope-asc': 'sort',
  '/array?pageSize=2': 'pageSize',
};

const conflict = (errors: any[]) => new ConflictException({ keys: errors.map(({ property }) => property) });

describe.each(PLATFORMS)('a grid under a global MvcValidationPipe, on %s', (platform) => {
  async function check(options: object, expected: (key: string) => object, wrong = Object.entries(WRONG)) {
    const main = (nest: any) => nest.useGlobalPipes(new MvcValidationPipe(options));
    const app = await startApp(platform, { controllers: [ItemsController], main });
    onTestFinished(() => app.close());
    for (const [path, key] of wrong) {
      const { status, body } = await app.send(path);
      expect({ status, body }, path).toEqual(expected(key));
    }
    expect((await app.send('/sql?pageSize=1')).body.Data).toEqual([{ id: 1 }]);
  }

  it('takes its errorHttpStatusCode', () =>
    check(
      { errorHttpStatusCode: 422, whitelist: true, transform: true, validateCustomDecorators: true },
      (key) => ({
        status: 422,
        body: expect.objectContaining({ statusCode: 422, errors: { [key]: [expect.any(String)] } }),
      }),
    ));

  it('hides its messages', () =>
    check({ disableErrorMessages: true }, () => ({
      status: 400,
      body: { statusCode: 400, message: 'Bad Request' },
    })));

  it('takes its exceptionFactory', () =>
    check({ exceptionFactory: conflict }, (key) => ({ status: 409, body: { keys: [key] } })));

  it('waits for an asynchronous exceptionFactory, except over an array, which cannot wait', () =>
    check(
      { exceptionFactory: async (errors: any[]) => conflict(errors) },
      (key) => ({ status: 409, body: { keys: [key] } }),
      Object.entries(WRONG).filter(([path]) => !path.startsWith('/array')),
    ));
});
