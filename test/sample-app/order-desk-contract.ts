import { describe, expect, it } from 'vitest';
import { multipart, type TestApp } from '../support/app.js';
import { errorOf, form, script, signIn, valueOf } from './support.js';

const ROWS = '/tea/order-rows';
const CHANGES = { customer: 'Demo Théâtre <1>', country: 'Spain', deliverOn: '2031-12-31', status: 'Packed' };
const orderXml = (customer: string, product = 12) =>
  `<order customer="${customer}" country="Italy" deliverOn="2031-05-06"><line product="${product}" quantity="5"/></order>`;

/** What a freshly seeded order desk does, on any database and store. */
export function orderDeskContract(app: TestApp): void {
  const rows = async (query = '', user = 'demo1') => (await script(app, user)(`${ROWS}?${query}`)).body;
  const put = (id: number, fields: Record<string, string>, user = 'demo1') =>
    script(app, user)(`${ROWS}/${id}`, { method: 'PUT', form: form(fields) });
  const sumOf = (orders: any[]) => orders.reduce((sum, { total }) => sum + total, 0);

  describe('the order grid', () => {
    it("holds only the user's own orders of the brand", async () => {
      const ids = async (user: string) => (await rows('', user)).data.map(({ id }: any) => id);
      expect(await ids('demo1')).toEqual(Array.from({ length: 48 }, (_, index) => 1 + index));
      expect(await ids('demo2')).toEqual(Array.from({ length: 48 }, (_, index) => 49 + index));
      expect((await rows('filter=id~eq~1~or~id~eq~49~or~id~eq~97')).total).toBe(1);
    });

    it('filters, sorts, pages and totals', async () => {
      const expected = (await rows()).data
        .filter(({ customer, deliverOn }: any) => /café|hotel/i.test(customer) && deliverOn > '2031-03-03')
        .sort((a: any, b: any) => b.total - a.total || a.id - b.id);
      const filter =
        "(customer~contains~'CAF%C3%89'~or~customer~contains~'hotel')~and~deliverOn~gt~datetime'2031-03-03T00-00-00'";
      expect(expected).toHaveLength(10);
      expect(await rows(`filter=${filter}&sort=total-desc&page=2&pageSize=4&aggregate=total-sum`)).toEqual({
        data: expected.slice(4, 8),
        total: 10,
        aggregates: { total: { sum: sumOf(expected) } },
        errors: null,
      });
    });

    it('groups a page, with totals over the whole group', async () => {
      const cancelled = (await rows()).data.filter(({ status }: any) => status === 'Cancelled');
      expect((await rows('group=status-asc&aggregate=total-sum&page=1&pageSize=2')).data).toEqual([
        {
          field: 'status',
          value: 'Cancelled',
          hasSubgroups: false,
          items: cancelled.slice(0, 2),
          aggregates: { total: { sum: sumOf(cancelled) } },
        },
      ]);
    });

    it('refuses a field that it does not show', async () => {
      expect(await rows('sort=ownerId-asc')).toMatchObject({ statusCode: 400 });
    });

    it('saves an edit, and only what may be edited', async () => {
      const saved = { id: 1, ...CHANGES, total: 32 };
      const reply = await put(1, { ...CHANGES, total: '1', ownerId: 'demo2' });
      expect(reply.body).toMatchObject({ data: [saved], errors: null });
      expect((await script(app)('/tea/orders/1')).body).toMatchObject({
        ...saved,
        lines: [{ productId: 11 }],
      });
    });

    it("reports a refused edit in the DataSource's shape, and saves none of it", async () => {
      const before = (await script(app)('/tea/orders/2')).body;
      const reply = await put(2, { ...CHANGES, customer: 'a\0b', deliverOn: '0000-01-01', status: 'Lost' });
      expect(reply.status).toBe(200);
      expect(reply.body.errors).toEqual({
        customer: { errors: ['Enter a customer name of 2 to 60 characters'] },
        deliverOn: { errors: ['Enter a delivery date, such as 2031-03-05'] },
        status: { errors: ['Choose a status'] },
      });
      expect((await script(app)('/tea/orders/2')).body).toEqual(before);
    });

    it("refuses to change or delete another user's order", async () => {
      expect((await put(2, CHANGES, 'demo2')).status).toBe(403);
      expect((await script(app, 'demo2')(`${ROWS}/2`, { method: 'DELETE' })).status).toBe(403);
    });

    it('deletes an order', async () => {
      expect((await script(app)(`${ROWS}/5`, { method: 'DELETE' })).status).toBe(204);
      expect((await script(app)('/tea/orders/5')).status).toBe(404);
    });

    it('answers an id that no order can have with a 4xx', async () => {
      expect((await script(app)('/tea/orders/9007199254740991')).status).toBe(404);
      expect((await script(app)('/tea/orders/seven')).status).toBe(400);
    });

    it('is cached for each user, until an order changes or the cache is cleared', async () => {
      const read = async (user = 'demo1') =>
        (await script(app, user)(`${ROWS}?pageSize=7`)).headers['x-cache'];
      const hits = async () => (await script(app)('/tea/cache')).body.routes.find(isRows).hits;
      const isRows = ({ route }: any) => route === '/:brand/order-rows';
      expect(await read()).toBe('MISS');
      const hitsBefore = await hits();
      expect([await read(), await read('demo2')]).toEqual(['HIT', 'MISS']);
      expect(await hits()).toBe(hitsBefore + 1);
      await put(3, CHANGES);
      expect([await read(), await read()]).toEqual(['MISS', 'HIT']);
      await script(app)('/tea/cache/clear', { method: 'POST' });
      expect(await read()).toBe('MISS');
    });
  });

  describe('the order form', () => {
    const URL = '/tea/orders/6/edit';
    const GERMAN = { 'accept-language': 'de' };
    const line = (index: number, productId: number, quantity: number | string) => ({
      [`lines[${index}].productId`]: productId,
      [`lines[${index}].quantity`]: quantity,
    });

    it('saves money, a list and lines, and tells the next page once', async () => {
      const browser = await signIn(app);
      const fields = {
        ...CHANGES,
        deposit: '1.234,5',
        services: 'Gift wrap',
        ...line(1, 40, 30),
        ...line(4, 12, 2),
      };
      const saved = await browser(URL, { form: form({ ...fields, total: 1, id: 7 }), headers: GERMAN });
      expect([saved.status, saved.headers.location]).toEqual([303, '/tea/orders/6']);
      expect((await browser('/tea/orders/6')).text).toContain('Bestellung 6 ist gespeichert.');
      expect((await browser('/tea/orders/6')).text).not.toContain('role="status"');
      expect((await script(app)('/tea/orders/6')).body).toEqual({
        id: 6,
        ...CHANGES,
        total: 1386,
        lines: [
          { productId: 40, name: 'Matcha', quantity: 30, price: 45 },
          { productId: 12, name: 'Earl Grey', quantity: 2, price: 18 },
        ],
      });
      const [english, german] = [await browser(URL), await browser(URL, { headers: GERMAN })];
      expect([valueOf(english, 'deposit'), valueOf(german, 'deposit')]).toEqual(['1234.50', '1234,50']);
      expect(english.text).toContain('value="Gift wrap" checked');
    });

    it("puts the handler's errors beside their fields, and saves nothing", async () => {
      const browser = await signIn(app);
      const before = (await script(app)('/tea/orders/6')).body;
      const post = (fields: object) => browser(URL, { form: form({ ...CHANGES, ...fields }) });
      const foreign = await post({ ...line(1, 12, 1), ...line(3, 51, 1) });
      expect([
        foreign.status,
        errorOf(foreign, 'lines-1-productId'),
        errorOf(foreign, 'lines-3-productId'),
      ]).toEqual([400, '', 'There is no product 51']);
      expect(errorOf(await post({ ...line(0, 12, 1), deposit: 19 }), 'deposit')).toContain(
        'the total of €18',
      );
      for (const deposit of ['-1', '0.001', 'much'])
        expect(errorOf(await post({ ...line(0, 12, 1), deposit }), 'deposit')).toBe(
          'Enter an amount, such as 1234.50',
        );
      expect(errorOf(await post({ lines: '' }), 'lines')).toBe('Add at least one line');
      expect((await script(app)('/tea/orders/6')).body).toEqual(before);
    });

    it("is refused for another user's order", async () => {
      const other = await signIn(app, 'demo2');
      expect((await other(URL)).status).toBe(403);
      expect((await other(URL, { form: form({ ...CHANGES, ...line(0, 12, 1) }) })).status).toBe(403);
    });
  });

  describe('XML', () => {
    const count = async (user = 'demo1') => (await rows('pageSize=1', user)).total;

    it('exports a file that imports as the same orders', async () => {
      const exported = await script(app)('/tea/export');
      expect(exported.headers['content-disposition']).toBe('attachment; filename="orders.xml"');
      expect(exported.text).toContain(
        '<order customer="Demo Bookshop 2" country="Germany" deliverOn="2031-03-04"',
      );

      const own = (await rows()).data;
      const upload = multipart(['xml', ''], ['file', new File([exported.text], 'orders.xml')]);
      const imported = await script(app, 'demo2')('/tea/import', { multipart: upload });
      expect(imported.body).toEqual({ dryRun: false, orders: own.length, total: sumOf(own) });

      const copies = (await rows('', 'demo2')).data.slice(48);
      expect(copies).toEqual(own.map((order: any) => ({ ...order, id: expect.any(Number), status: 'New' })));
    });

    it('saves nothing in a dry run, or if any order is wrong', async () => {
      const before = await count();
      const dry = await script(app)('/tea/import', {
        form: form({ xml: orderXml('Demo A'), dryRun: 'true' }),
      });
      expect(dry.body).toEqual({ dryRun: true, orders: 1, total: 90 });

      const xml = `<orders>${orderXml('Demo A')}${orderXml('')}${orderXml('Demo C', 51)}</orders>`;
      expect((await script(app)('/tea/import', { form: form({ xml }) })).body.errors).toEqual({
        '': ['Order 2: Enter a customer name of 2 to 60 characters', 'Order 3: There is no product 51'],
      });
      expect(await count()).toBe(before);
    });

    it.each([
      ['<orders></textarea>', 'line 1, column 19'],
      ['<!DOCTYPE orders><orders/>', 'DOCTYPE'],
      ['<orders/>', 'must hold 1 to 1000'],
      [' ', 'Paste some XML'],
    ])('shows the form again for "%s"', async (xml, cause) => {
      const page = await (await signIn(app))('/tea/import', { multipart: multipart(['xml', xml]) });
      expect(page.status).toBe(400);
      expect(page.text).toContain(cause);
      expect(page.text).toContain(`>\n${xml.replaceAll('<', '&lt;').replaceAll('>', '&gt;')}</textarea>`);
    });

    it('binds one order from an XML body, as from JSON', async () => {
      const create = (call: object) => script(app)('/tea/orders', call);
      const lines = [{ productId: 12, quantity: 5 }];
      const fromXml = await create({ type: 'text/xml', body: orderXml('Demo A') });
      const fromJson = await create({
        json: { customer: 'Demo A', country: 'Italy', deliverOn: '2031-05-06', lines },
      });
      expect([fromXml.status, fromXml.body.total]).toEqual([201, 90]);
      expect(fromJson.body).toEqual({ ...fromXml.body, id: fromXml.body.id + 1 });

      const refused = await create({ type: 'text/xml', body: orderXml('Demo A', 51) });
      expect(refused.status).toBe(400);
      expect(refused.body.errors).toEqual({ 'lines[0].productId': ['There is no product 51'] });
    });
  });
}
