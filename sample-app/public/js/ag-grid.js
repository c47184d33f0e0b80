import { base, day, element, money, notify, storedBadge, t } from './page.js';

const { createGrid, themeQuartz } = globalThis.agGrid;
const failure = document.querySelector('#failure');

async function getRows({ startRow, endRow, sortModel, filterModel, successCallback, failCallback }) {
  try {
    const response = await fetch(`${base}/grids/ag-grid/rows`, {
      method: 'POST',
      headers: { accept: 'application/json', 'content-type': 'application/json' },
      body: JSON.stringify({ startRow, endRow, sortModel, filterModel }),
    });
    const answer = await response.json();
    if (!response.ok) throw new Error(answer.message);
    notify(failure);
    successCallback(answer.rowData, answer.rowCount);
  } catch (error) {
    // The grid itself shows nothing for a failure.
    notify(failure, `The orders could not be loaded: ${error.message}`);
    failCallback();
  }
}

/** A row has no values until its page has arrived. */
const shown =
  (render) =>
  ({ value }) =>
    value === undefined ? '' : render(value);
const link = (id) => element('a', { href: `${base}/orders/${id}` }, `#${id}`);

createGrid(document.querySelector('#orders'), {
  theme: themeQuartz.withParams({
    accentColor: 'var(--accent)',
    borderColor: 'var(--line)',
    fontFamily: 'inherit',
  }),
  rowModelType: 'infinite',
  datasource: { getRows },
  pagination: true,
  paginationPageSize: 10,
  paginationPageSizeSelector: false,
  cacheBlockSize: 10,
  defaultColDef: { flex: 1, minWidth: 120, filter: 'agTextColumnFilter', floatingFilter: true },
  columnDefs: [
    { headerName: t('Order'), field: 'id', filter: 'agNumberColumnFilter', cellRenderer: shown(link) },
    { headerName: t('Customer'), field: 'customer', flex: 2 },
    { headerName: t('Country'), field: 'country' },
    {
      headerName: t('Delivery'),
      field: 'deliverOn',
      cellDataType: 'dateString',
      filter: 'agDateColumnFilter',
      minWidth: 210,
      valueFormatter: shown(day),
    },
    { headerName: t('Status'), field: 'status', cellRenderer: shown(storedBadge) },
    {
      headerName: t('Total'),
      field: 'total',
      type: 'rightAligned',
      filter: 'agNumberColumnFilter',
      valueFormatter: shown(money),
    },
  ],
});
