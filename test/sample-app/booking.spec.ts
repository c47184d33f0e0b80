import { beforeEach, describe, expect, it } from 'vitest';
import { AS_JSON, type Client, errorOf, form, signIn, useSample, valueOf } from './support.js';

const URL = '/tea/booking';
const DELIVERY = { customer: 'Demo <Kiosk>', country: 'Italy', deliverOn: '2031-05-06' };

describe('the booking form', () => {
  const app = useSample();
  let browser: Client;
  beforeEach(async () => void (browser = await signIn(app)));

  const post = (stepId: number, fields = {}) => browser(URL, { form: form({ stepId, ...fields }) });
  const stepAt = async (path: string) => valueOf(await browser(path), 'stepId');

  it('takes three posts to one URL, and makes one order', async () => {
    expect((await post(1, { qty_12: 5, qty_13: 0, qty_40: 2 })).headers.location).toBe(`${URL}?step=2`);
    expect((await post(2, { ...DELIVERY, total: 1, ownerId: 'demo2' })).headers.location).toBe(
      `${URL}?step=3`,
    );
    for (const step of [1, 2, 3]) {
      const page = await browser(`${URL}?step=${step}`);
      expect(page.text).toContain(`method="post" action="${URL}"`);
      expect(valueOf(page, 'stepId')).toBe(String(step));
    }
    expect((await browser(`${URL}?step=3`)).text).toContain('<dd>Demo &lt;Kiosk&gt;</dd>');

    const placed = await post(3, { confirmed: 'true' });
    const order = await browser(placed.headers.location!, { headers: AS_JSON });
    expect(order.body).toMatchObject({
      ...DELIVERY,
      status: 'New',
      total: 180,
      lines: [
        { productId: 12, quantity: 5 },
        { productId: 40, quantity: 2 },
      ],
    });
    expect((await post(3, { confirmed: 'true' })).headers.location).toBe(`${URL}?step=1`);
  });

  it('shows step 1 again, with what was typed and each error', async () => {
    const reply = await post(1, { qty_11: 3, qty_12: 'a <few>', qty_13: 1000 });
    expect(reply.status).toBe(400);
    expect(
      ['qty_11', 'qty_12', 'qty_13'].map((name) => [valueOf(reply, name), errorOf(reply, name)]),
    ).toEqual([
      ['3', ''],
      ['a &lt;few&gt;', 'Enter a whole number'],
      ['1000', 'Enter 0 to 999'],
    ]);
    expect((await post(1, { qty_11: 0 })).text).toContain('Enter a quantity for at least one product');
    expect(await stepAt(`${URL}?step=2`)).toBe('1');
  });

  it('shows step 2 again', async () => {
    await post(1, { qty_12: 5 });
    const reply = await post(2, { customer: 'x', country: 'Italy', deliverOn: '2031-02-30' });
    expect([reply.status, valueOf(reply, 'stepId')]).toEqual([400, '2']);
    expect(valueOf(reply, 'deliverOn')).toBe('2031-02-30');
    expect(errorOf(reply, 'deliverOn')).toBe('Enter a delivery date, such as 2031-03-05');
    expect(errorOf(reply, 'customer')).toBe('Enter a customer name of 2 to 60 characters');
    expect(reply.text).toContain('<option value="Italy" selected>Italy</option>');
  });

  it('shows step 3 again', async () => {
    await post(1, { qty_12: 5 });
    await post(2, DELIVERY);
    expect(errorOf(await post(3), 'confirmed')).toBe('Tick the box to place the order');
  });

  it('remembers the answers on going back, for each brand apart', async () => {
    await post(1, { qty_12: 5 });
    await post(2, DELIVERY);
    expect(valueOf(await browser(`${URL}?step=1`), 'qty_12')).toBe('5');
    expect(valueOf(await browser(`${URL}?step=2`), 'deliverOn')).toBe('2031-05-06');
    expect(await stepAt('/coffee/booking?step=3')).toBe('1');
  });

  it('lets no step be skipped, and has no fourth', async () => {
    expect((await post(3, { confirmed: 'true' })).headers.location).toBe(`${URL}?step=1`);
    await post(1, { qty_12: 5 });
    expect((await post(3, { confirmed: 'true' })).headers.location).toBe(`${URL}?step=2`);
    expect((await post(4)).status).toBe(404);
  });

  it("refuses another brand's product", async () => {
    expect((await post(1, { qty_51: 1 })).status).toBe(400);
    const quote = await browser('/tea/quote', {
      form: 'qty_51=1&qty_12=x',
      headers: { accept: 'application/json' },
    });
    expect([quote.status, Object.keys(quote.body.errors).sort()]).toEqual([400, ['qty_12', 'qty_51']]);
  });
});
