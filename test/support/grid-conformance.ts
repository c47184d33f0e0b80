import { All, Controller, HttpCode } from '@nestjs/common';
import {
  BindDataSourceRequest,
  type BindDataSourceRequestOptions,
  type DataSourceRequest,
} from 'nestjs-mvc-kit';
import { describe, expect, it } from 'vitest';
import { type Platform, type Reply, useApp } from './app.js';
import { readCaseFile, readCases } from './cases.js';
import { ORDER_FIELDS, rounded, summarize } from './grid-cases.js';

type Run = (request: DataSourceRequest) => unknown;

/** Declares tests that need the cases' folder. Without it they are reported as skipped, and in CI that is an error. */
export function describeCases(name: string, declare: () => void) {
  if (process.env.CONFORMANCE_CASES) describe(name, declare);
  else if (process.env.CI === 'true') throw new Error('CONFORMANCE_CASES must be set in CI.');
  else it.skip(`${name}, for which CONFORMANCE_CASES must name the folder`);
}

/** The rows of the cases, as JSON has them and with dates. */
export function readCaseRows() {
  const parsedRows = JSON.parse(readCaseFile('grid-rows.json'));
  const rows = parsedRows.map((row: any) => ({
    ...row,
    orderDate: row.orderDate && new Date(row.orderDate),
  }));
  return { parsedRows, rows };
}

/** An app with one action under each path. */
function useGrids(platform: Platform, actions: Record<string, BindDataSourceRequestOptions>, run: Run) {
  const controllers = Object.entries(actions).map(([path, options]) => {
    @Controller(path)
    class OrdersController {
      @All()
      @HttpCode(200)
      read(@BindDataSourceRequest(options) request: DataSourceRequest) {
        return run(request);
      }
    }
    return OrdersController;
  });
  return useApp(platform, { controllers });
}

/** Runs `grid.jsonl`. */
export function passesKendoCases(platform: Platform, options: BindDataSourceRequestOptions, run: Run) {
  const app = useGrids(platform, { read: options, 'orders-read': { ...options, prefix: 'orders-' } }, run);
  it.each(readCases('grid.jsonl'))(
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

/** Runs `grid-clients.jsonl`. */
export function passesClientCases(platform: Platform, run: Run) {
  const formats = ['datatables', 'ag-grid', 'mui', 'tabulator'] as const;
  const app = useGrids(
    platform,
    Object.fromEntries(formats.map((format) => [format, { format, fields: ORDER_FIELDS }])),
    run,
  );
  it.each(readCases('grid-clients.jsonl'))(
    '$id: $note',
    async ({ client, method, query = '', body, contentType, expect: expected }) => {
      const reply = await app.send(`/${client}?${query}`, { method, body, type: contentType });
      expect(
        reply.status === 200 ? pageIn(client, reply) : { status: reply.status },
        reply.text.slice(0, 300),
      ).toEqual(expected);
    },
  );
}

function pageIn(client: string, { body }: Reply) {
  const idsOf = (rows: any[]) => rows.map((row) => (Array.isArray(row) ? row[0] : row.id));
  if (client === 'ag-grid') return { ids: idsOf(body.rowData), total: body.rowCount };
  if (client === 'mui') return { ids: idsOf(body.rows), total: body.rowCount };
  if (client === 'tabulator') return { ids: idsOf(body.data ?? body), total: body.last_row ?? body.length };
  return {
    ids: idsOf(body.data),
    total: body.recordsFiltered,
    unfilteredTotal: body.recordsTotal,
    draw: body.draw,
  };
}
