import DataTable from '/assets/datatables/dataTables.min.mjs';
import { base, day, element, money, notify, storedBadge, t } from './page.js';

// DataTables writes a cell as HTML unless it is given an element or a text renderer.
const text = DataTable.render.text();
const link = (id) => element('a', { href: `${base}/orders/${id}` }, `#${id}`);
const failure = document.querySelector('#failure');

DataTable.ext.errMode = () => notify(failure, 'The orders could not be loaded.');

new DataTable('#orders', {
  serverSide: true,
  ajax: `${base}/grids/datatables/rows`,
  // With no order of its own, the table gets the action's `defaultSort`.
  order: [],
  drawCallback: () => notify(failure),
  columns: [
    { title: t('Order'), data: 'id', type: 'string', render: link },
    { title: t('Customer'), data: 'customer', render: text },
    { title: t('Country'), data: 'country', render: text },
    { title: t('Delivery'), data: 'deliverOn', type: 'string', render: day },
    { title: t('Status'), data: 'status', render: (status) => storedBadge(status) },
    { title: t('Total'), data: 'total', type: 'num', render: money },
  ],
});
