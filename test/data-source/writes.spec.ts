import { describe, expect, it } from 'vitest';
import { PLATFORMS, useApp } from '../support/app.js';
import { WRITES_APP } from '../support/grid-writes.js';

describe.each(PLATFORMS)('grid writes on %s', (platform) => {
  const app = useApp(platform, WRITES_APP);

  it('answers with the saved row, and null for no errors', async () => {
    const { body } = await app.send('/one', {
      method: 'DELETE',
      form: 'sort=&group=&filter=&Id=7&Price=2&Emp.Name=Ann',
    });
    expect(body).toEqual({
      Data: [{ Id: 7, Price: 2, Emp: { Name: 'Ann' } }],
      Total: 1,
      AggregateResults: null,
      Errors: null,
    });
  });

  it("reports a row's errors in the grid's shape, with a 200", async () => {
    const { status, body } = await app.send('/batch', {
      form: 'models[0].Price=1&models[1].Price=-1&models[1].Id=x',
    });
    expect({ status, errors: body.Errors }).toEqual({
      status: 200,
      errors: {
        'models[1].Id': { errors: ['Id must be an integer, but "x" was sent'] },
        'models[1].Price': { errors: ['Price must not be less than 0'] },
      },
    });
  });

  it('refuses a bad request even though the handler takes the ModelState', async () => {
    const { status, body } = await app.send('/one', { form: 'filter=Id~zz~1&Price=1' });
    expect([status, Object.keys(body.errors)]).toEqual([400, ['filter']]);
  });
});
