import { All, Controller, HttpCode } from '@nestjs/common';
import { BindDataSourceRequest, DataSourceRequest, toDataSourceResult } from 'nestjs-mvc-kit';
import { describe, expect, it } from 'vitest';
import { PLATFORMS, useApp } from '../support/app.js';
import { readCaseFile } from '../support/cases.js';
import { ORDER_FIELDS, rounded, summarize } from '../support/grid-cases.js';
import { WRITES_APP } from '../support/grid-writes.js';

const captures = JSON.parse(readCaseFile('grid-captures.json'));
const rows = JSON.parse(readCaseFile('grid-rows.json'));
const letters = [
  { Name: 'a', Ok: true },
  { Name: 'a', Ok: false },
  { Name: 'b', Ok: true },
];

@Controller()
class ReadController {
  @All('orders')
  @HttpCode(200)
  orders(@BindDataSourceRequest({ fields: ORDER_FIELDS }) request: DataSourceRequest) {
    return toDataSourceResult(rows, request);
  }

  @All('letters')
  letters(@BindDataSourceRequest() request: DataSourceRequest) {
    return toDataSourceResult(letters, request);
  }
}

/** What a capture means: its client's state, less whatever the client itself does not send. */
function stateOf(name: string, client: string) {
  const state = rounded(captures.requests[name].state);
  const isMvc = !client.startsWith('core');
  if (name === 'skipNotMultiple') state.skip = 10;
  if (name === 'sortNoDir') state.sort = [];
  if (name === 'fieldMissing') state.filter.filters.pop();
  if (name === 'ignoreCaseFalse' && isMvc) delete state.filter.filters[0].ignoreCase;
  if (name === 'groupAggregatesOnly' && isMvc) delete state.group[0].aggregates;
  return state;
}

describe.each(PLATFORMS)('captures on %s', (platform) => {
  const app = useApp(platform, { ...WRITES_APP, controllers: [ReadController, ...WRITES_APP.controllers!] });

  const reads = Object.entries<any>(captures.requests).flatMap(([name, { state: _state, ...sent }]) =>
    Object.entries<any>(sent).map(([client, text]) => ({ name, client, text })),
  );
  it.each(reads)('$name from $client', async ({ name, client, text }) => {
    const reply = await (client === 'core-json'
      ? app.send('/orders', { body: text, type: 'application/json' })
      : app.send(`/orders?${text}`));
    // This transport mistakes the text for a date, and sends one that is all NaN.
    if (name === 'textWithDateParen' && client === 'webapi') return void expect(reply.status).toBe(400);
    const expected = toDataSourceResult(
      rows,
      new DataSourceRequest({ ...stateOf(name, client), fields: ORDER_FIELDS }),
    );
    expect(summarize(reply.body)).toEqual(summarize(expected));
  });

  it.each(Object.entries<any>(captures.writes))('binds the writes of %s', async (client, calls) => {
    const When = '2024-03-05T14:30:15.000Z';
    const kept = { Price: 1.5, When, Ok: true, Emp: { Name: 'n' }, Tags: ['x', 'y'] };
    const created = {
      Name: 'new',
      Price: 2.25,
      When: client.endsWith('Dates') ? When.replace('000', '678') : When,
      Ok: false,
    };
    const replies = [];
    for (const { method, contentType: type, body } of calls) {
      const headers = { 'accept-language': client.endsWith('de-DE') ? 'de-DE' : 'en-US' };
      replies.push(
        (await app.send(client.endsWith('batch') ? '/batch' : '/one', { method, type, body, headers })).body,
      );
    }
    expect(replies).toEqual(
      [created, { Id: 1, Name: null, ...kept }, { Id: 2, Name: 'a', ...kept }].map((row) => ({
        Data: [row],
        Total: 1,
        AggregateResults: null,
        Errors: null,
      })),
    );
  });

  it('pages groups, and expands one', async () => {
    const replay = (name: string) =>
      Promise.all(
        captures.groupPaging[name].map(async (query: string) => (await app.send(`/letters?${query}`)).body),
      );
    const top = (SubgroupCount: number) => ({
      Total: 2,
      Data: [{ Key: 'a', ItemCount: 2, Items: null, SubgroupCount }, { Key: 'b' }],
    });
    expect(await replay('aspnetmvc-ajax Name')).toMatchObject([
      top(0),
      { Total: 2, Data: letters.slice(0, 2) },
    ]);
    expect(await replay('aspnetmvc-ajax Name,Ok')).toMatchObject([
      top(2),
      { Total: 2, Data: [{ Key: false }, { Key: true }] },
    ]);
  });
});
