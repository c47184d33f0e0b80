/* global kendo */
import { createGrid, reader } from './grid.js';
import { createEditor } from './order-editor.js';
import { badge, base, day, element, money, t } from './page.js';

const root = document.querySelector('#orders');
const rowUrl = ({ id }) => `${base}/order-rows/${id}`;
const count = { field: 'id', aggregate: 'count' };
const [sum, average, max] = ['sum', 'average', 'max'].map((aggregate) => ({ field: 'total', aggregate }));

const source = new kendo.data.DataSource({
  transport: {
    read: reader(root, `${base}/order-rows`),
    update: { url: rowUrl, type: 'PUT', dataType: 'json' },
    destroy: { url: rowUrl, type: 'DELETE', dataType: 'json' },
  },
  schema: {
    data: 'data',
    groups: 'data',
    total: 'total',
    aggregates: 'aggregates',
    errors: 'errors',
    model: { id: 'id' },
  },
  serverPaging: true,
  serverSorting: true,
  serverFiltering: true,
  serverGrouping: true,
  serverAggregates: true,
  pageSize: 10,
  sort: { field: 'id', dir: 'desc' },
  aggregate: [count, sum, average, max],
  change: ({ action }) => action || showTotals(),
});

function showTotals() {
  const { total } = source.aggregates() ?? {};
  document.querySelector('#order-count').textContent = source.total();
  for (const name of ['sum', 'average', 'max']) {
    document.querySelector(`#order-${name}`).textContent = money(total?.[name]);
  }
}

const edit = createEditor(source, () => grid.reload());

const editButton = (order) =>
  element(
    'button',
    { className: 'link', ariaLabel: t('Edit order {id}', order), onclick: () => edit(order) },
    t('Edit'),
  );

const grid = createGrid(root, source, {
  columns: [
    {
      title: 'Order',
      field: 'id',
      render: ({ id }) => element('a', { href: `${base}/orders/${id}` }, `#${id}`),
    },
    { title: 'Customer', field: 'customer' },
    { title: 'Country', field: 'country', render: ({ country }) => t(country) },
    { title: 'Delivery', field: 'deliverOn', render: ({ deliverOn }) => day(deliverOn) },
    { title: 'Status', field: 'status', render: ({ status }) => badge(status) },
    { title: 'Total', field: 'total', className: 'number', render: ({ total }) => money(total) },
    { title: '', className: 'number', render: editButton },
  ],
  groupAggregates: [count, sum],
  groupRow: ({ value, aggregates: { id, total } }) => [
    element(
      'td',
      { colSpan: 5 },
      t(value),
      element('span', { className: 'muted' }, t(id.count === 1 ? '1 order' : '{count} orders', id)),
    ),
    element('td', { className: 'number' }, money(total.sum)),
    element('td'),
  ],
});
