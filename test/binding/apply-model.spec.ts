import { Controller, Post } from '@nestjs/common';
import { applyModel, BindProperty, FromBody, Int } from 'nestjs-mvc-kit';
import { beforeEach, describe, expect, it } from 'vitest';
import { PLATFORMS, useApp } from '../support/app.js';

class LineForm {
  @BindProperty({ type: Int }) id: number;
  @BindProperty({ type: Int }) qty: number = 1;
  @BindProperty() sku: string;
}
class CustomerForm {
  @BindProperty({ type: Int }) id: number;
  @BindProperty() name: string;
}
class OrderForm {
  @BindProperty({ type: Int }) id: number;
  @BindProperty() note: string;
  @BindProperty() status: string = 'draft';
  @BindProperty() due: Date;
  @BindProperty() customer: CustomerForm;
  @BindProperty({ type: String }) tags: string[];
  @BindProperty({ type: LineForm }) lines: LineForm[];
}
class Line {}

function loadOrder() {
  const order: any = {
    id: 1,
    note: 'old',
    status: 'sent',
    tags: ['a'],
    customer: { id: 3, name: 'Ann', vip: true },
  };
  // Keys as text, as a driver gives for a bigint column.
  order.lines = ['10', '11'].map((id) => Object.assign(new Line(), { id, qty: 5, sku: `S${id}`, order }));
  return order;
}

let order: any;
let changes: any;

@Controller()
class OrdersController {
  @Post()
  save(@FromBody() form: OrderForm) {
    changes = applyModel(order, form, { key: 'id' });
  }
}

describe.each(PLATFORMS)('applyModel on %s', (platform) => {
  const app = useApp(platform, { controllers: [OrdersController] });
  beforeEach(() => void (order = loadOrder()));

  it("writes what was posted, but not the model's defaults or its key", async () => {
    const { customer, lines } = order;
    await app.send('/', { form: 'id=99&note=&due=2031-03-09&customer.name=Bo&tags=x&tags=y' });
    expect(order).toMatchObject({
      id: 1,
      note: null,
      status: 'sent',
      due: new Date('2031-03-09'),
      tags: ['x', 'y'],
    });
    expect(order.customer).toBe(customer);
    expect(customer).toEqual({ id: 3, name: 'Bo', vip: true });
    expect(order.lines).toBe(lines);
    expect(changes).toEqual({ added: [], removed: [] });
  });

  it('matches rows by key, and reports those added and removed', async () => {
    const [first, second] = order.lines;
    await app.send('/', {
      json: {
        lines: [
          { sku: 'NEW', qty: 2 },
          { id: 11, sku: 'RENAMED' },
        ],
      },
    });
    expect(order.lines[1]).toBe(second);
    expect(second).toMatchObject({ id: '11', qty: 5, sku: 'RENAMED' });
    expect(order.lines[0]).toStrictEqual(Object.assign(new Line(), { sku: 'NEW', qty: 2 }));
    expect(changes).toEqual({ added: [order.lines[0]], removed: [first] });
  });

  it("does not let a client claim another order's row, or write over another customer", async () => {
    const { customer } = order;
    await app.send('/', { json: { lines: [{ id: 777, qty: 9 }], customer: { id: 4, name: 'Eve' } } });
    expect(order.lines).toEqual([{ qty: 9 }]);
    expect(order.customer).toEqual({ name: 'Eve' });
    expect(customer.name).toBe('Ann');
  });

  it('empties a list that was posted empty', async () => {
    for (const call of [{ json: { lines: [] } }, { form: 'lines=' }]) {
      order = loadOrder();
      await app.send('/', call);
      expect([order.lines.length, changes.removed.length]).toEqual([0, 2]);
    }
  });

  it('refuses a key that is posted twice, and changes nothing', async () => {
    const reply = await app.send('/', { form: 'note=new&lines[0].id=10&lines[0].qty=1&lines[4].id=10' });
    expect(Object.keys(reply.body.errors)).toEqual(['lines[4].id']);
    expect(order).toEqual(loadOrder());
  });
});

describe('applyModel', () => {
  it('follows cycles in the model to the same places in the entity', () => {
    const entity = loadOrder();
    const model: any = { note: 'new', lines: [{ id: 10, qty: 1 }, { qty: 2 }] };
    model.lines.forEach((line) => (line.order = model));
    applyModel(entity, model);
    expect(entity.note).toBe('new');
    expect(entity.lines.map((line) => line.order === entity)).toEqual([true, true]);
  });

  it('takes a key and a class for each path', () => {
    const entity = { lines: [{ sku: 'A', qty: 1 }] };
    const { added } = applyModel(
      entity,
      { lines: [{ sku: 'A', qty: 2 }, { qty: 3 }] },
      { key: (path) => (path === 'lines' ? 'sku' : 'id'), create: () => new Line() },
    );
    expect(entity.lines).toEqual([{ sku: 'A', qty: 2 }, { qty: 3 }]);
    expect(added[0]).toBeInstanceOf(Line);
  });
});
