import { toDataSourceResult } from 'nestjs-mvc-kit';
import { describe } from 'vitest';
import { PLATFORMS } from '../support/app.js';
import { ORDER_FIELDS } from '../support/grid-cases.js';
import { passesClientCases, passesKendoCases, readCaseRows } from '../support/grid-conformance.js';
import { isMissing, SERVERS } from '../support/grid-database.js';
import { SQL_ENGINES, useOrders } from '../support/grid-orders.js';

const { rows, parsedRows } = readCaseRows();

describe.each(PLATFORMS)('grid cases on an array, on %s', (platform) => {
  describe('with fields', () =>
    passesKendoCases(platform, { fields: ORDER_FIELDS }, (request) => toDataSourceResult(rows, request)));
  describe('parsed from JSON, with no fields', () =>
    passesKendoCases(platform, {}, (request) => toDataSourceResult(parsedRows, request)));
  describe('from the other grids', () =>
    passesClientCases(platform, (request) => toDataSourceResult(rows, request)));
});

for (const name of ['sqlite', ...SERVERS] as const) {
  describe.skipIf(isMissing(name))(`grid cases on ${name}`, () => {
    const { engines } = useOrders(name, rows);
    describe.each(SQL_ENGINES)('%s', (engine) => {
      // These show every field themselves, so they are the ones to go without a list.
      const options =
        engine === 'to-many builder' || engine === 'to-many drizzle' ? {} : { fields: ORDER_FIELDS };
      describe('from Kendo', () => passesKendoCases('fastify', options, engines[engine]));
      describe('from the other grids', () => passesClientCases('fastify', engines[engine]));
    });
  });
}
