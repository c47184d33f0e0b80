/* global kendo */
import { createGrid, reader } from './grid.js';
import { badge, base, element, money, t } from './page.js';

const root = document.querySelector('#products');

const source = new kendo.data.DataSource({
  transport: { read: reader(root, `${base}/products`) },
  // This route answers in the default format, which is ASP.NET MVC's.
  schema: { data: 'Data', total: 'Total', errors: 'Errors' },
  serverPaging: true,
  serverSorting: true,
  serverFiltering: true,
  pageSize: 5,
  sort: { field: 'name', dir: 'asc' },
});

function stockButton({ id, name }) {
  const answer = element('span');
  async function onclick() {
    const response = await fetch(`${base}/stock/${id}`);
    const { stock } = await response.json();
    answer.replaceChildren(t('{stock} cases', { stock }), ' ', badge(response.headers.get('X-Cache')), ' ');
  }
  const button = element(
    'button',
    { className: 'link', ariaLabel: t('Check the stock of {name}', { name }), onclick },
    t('Check'),
  );
  return element('span', {}, answer, button);
}

createGrid(root, source, {
  columns: [
    { title: 'Number', field: 'id' },
    { title: 'Product', field: 'name' },
    { title: 'Category', field: 'category', render: ({ category }) => t(category) },
    { title: 'Price', field: 'price', className: 'number', render: ({ price }) => money(price) },
    { title: 'Stock', className: 'number', render: stockButton },
  ],
});
