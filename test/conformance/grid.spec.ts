import { All, Controller, HttpCode } from '@nestjs/common';
import {
  BindDataSourceRequest,
  type BindDataSourceRequestOptions,
  type DataSourceRequest,
  toDataSourceResult,
} from 'nestjs-mvc-kit';
import { describe, expect, it } from 'vitest';
import { type Platform, PLATFORMS, useApp } from '../support/app.js';
import { readCaseFile, readCases } from '../support/cases.js';
import { ORDER_FIELDS, rounded, summarize } from '../support/grid-cases.js';
import { isMissing, SERVERS } from '../support/grid-database.js';
import { SQL_ENGINES, useOrders } from '../support/grid-orders.js';

const cases = readCases('grid.jsonl');
const parsedRows = JSON.parse(readCaseFile('grid-rows.json'));
const rows = parsedRows.map((row: any) => ({ ...row, orderDate: row.orderDate && new Date(row.orderDate) }));

function passesEveryCase(
  platform: Platform,
  options: BindDataSourceRequestOptions,
  run: (request: DataSourceRequest) => unknown,
) {
  @Controller()
  class OrdersController {
    @All('read')
    @HttpCode(200)
    read(@BindDataSourceRequest(options) request: DataSourceRequest) {
      return run(request);
    }

    @All('orders-read')
    @HttpCode(200)
    readWithPrefix(@BindDataSourceRequest({ ...options, prefix: 'orders-' }) request: DataSourceRequest) {
      return run(request);
    }
  }
  const app = useApp(platform, { controllers: [OrdersController] });

  it.each(cases)(
    '$id from $client',
    async ({ method, prefix = '', query = '', body, contentType, expected }) => {
      const reply = await app.send(`/${prefix}read?${query}`, { method, body, type: contentType });
      expect(reply.status, reply.text).toBe(200);
      expect(summarize(reply.body)).toEqual(
        rounded({ ...expected, groups: expected.groups?.[0] && expected.groups }),
      );
    },
  );
}

describe.each(PLATFORMS)('grid cases on an array, on %s', (platform) => {
  describe('with fields', () =>
    passesEveryCase(platform, { fields: ORDER_FIELDS }, (request) => toDataSourceResult(rows, request)));
  describe('parsed from JSON, with no fields', () =>
    passesEveryCase(platform, {}, (request) => toDataSourceResult(parsedRows, request)));
});

for (const name of ['sqlite', ...SERVERS] as const) {
  describe.skipIf(isMissing(name))(`grid cases on ${name}`, () => {
    const { engines } = useOrders(name, rows);
    describe.each(SQL_ENGINES)('%s', (engine) => {
      // The builder shows every field itself, so it is the one to go without a list.
      passesEveryCase(
        'fastify',
        engine === 'to-many builder' ? {} : { fields: ORDER_FIELDS },
        engines[engine],
      );
    });
  });
}
