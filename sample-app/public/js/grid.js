// kendo-ui-core has the DataSource but no Grid widget, so this draws the table in views/parts/grid.ejs.
import { badge, element, notify, t } from './page.js';

const TYPING_PAUSE_MS = 250;

/** The transport for reading. It also shows each response's X-Cache header. */
export function reader(root, url) {
  const complete = (xhr) =>
    badge(xhr.getResponseHeader('X-Cache') ?? '…', root.querySelector('[data-cache]'));
  return { url, dataType: 'json', complete };
}

export function failureOf(xhr) {
  if (xhr?.status === 401) return t('Your session has ended. Reload the page to sign in again.');
  return xhr?.responseJSON?.message?.toString() ?? t('The server did not answer. Try again.');
}

/** A column is `{ title, field, className, render(row) }`. `groupRow` gives the cells of a group's heading. */
export function createGrid(root, source, { columns, groupRow, groupAggregates }) {
  const part = (name) => root.querySelector(`[data-${name}]`);
  const controls = Array.from(root.querySelectorAll('[data-filter], [data-group]'));
  // The history entry keeps it, so that Back and Reload bring back the rows together with the controls.
  let wanted = history.state ?? { values: controls.map(() => ''), sort: source.sort(), page: 1 };
  let isLoading = false;

  function drawHeader({ title, field, className = '' }) {
    if (!field) return element('th', { className }, t(title));
    const dir = source.sort()?.find((sort) => sort.field === field)?.dir;
    const onclick = () => show({ sort: [{ field, dir: dir === 'asc' ? 'desc' : 'asc' }], page: 1 });
    const button = element('button', { className: 'link', onclick }, t(title));
    return element('th', { className, ariaSort: dir && `${dir}ending` }, button);
  }

  function drawRow(row) {
    const cells = columns.map(({ field, className = '', render }) =>
      element('td', { className }, render ? render(row) : row[field]),
    );
    return element('tr', {}, ...cells);
  }

  function drawGroup(group) {
    return [element('tr', { className: 'group' }, ...groupRow(group)), ...Array.from(group.items, drawRow)];
  }

  function draw() {
    const refocus = keepFocus(root);
    const view = Array.from(source.view());
    const rows = source.group()?.length ? view.flatMap(drawGroup) : view.map(drawRow);
    const empty = element('td', { className: 'empty', colSpan: columns.length }, t('Nothing matches.'));
    root.querySelector('thead').replaceChildren(element('tr', {}, ...columns.map(drawHeader)));
    root.querySelector('tbody').replaceChildren(...(rows.length > 0 ? rows : [element('tr', {}, empty)]));

    const [page, pages, total] = [source.page(), Math.max(source.totalPages(), 1), source.total()];
    const last = Math.min(page * source.pageSize(), total);
    part('range').textContent = total
      ? t('{first}–{last} of {total}', { first: source.skip() + 1, last, total })
      : t('No rows');
    part('page').textContent = t('Page {page} of {pages}', { page, pages });
    part('previous').disabled = page <= 1;
    part('next').disabled = page >= pages;
    root.ariaBusy = 'false';
    notify(part('failure'));
    refocus();
  }

  function queryOf({ values, sort, page }) {
    const used = controls
      .map(({ dataset }, index) => ({ ...dataset, value: values[index] }))
      .filter(({ value }) => value);
    return {
      filter: used
        .filter((one) => one.filter)
        .map(({ filter, operator = 'eq', value }) => ({ field: filter, operator, value })),
      group: used
        .filter((one) => !one.filter)
        .map(({ value }) => ({ field: value, aggregates: groupAggregates })),
      sort,
      page,
      pageSize: source.pageSize(),
      aggregate: source.aggregate(),
    };
  }

  /** One request at a time, because a DataSource reads each response as the answer to its newest query. */
  function show(changes = {}) {
    history.replaceState((wanted = { ...wanted, ...changes }), '');
    if (isLoading) return;
    isLoading = true;
    const asked = wanted;
    source.query(queryOf(asked)).always(() => {
      isLoading = false;
      const lastPage = Math.max(source.totalPages(), 1);
      if (wanted !== asked) show();
      else if (asked.page > lastPage) show({ page: lastPage });
    });
  }

  let typing;
  root.addEventListener('input', ({ target }) => {
    clearTimeout(typing);
    const filter = () => show({ values: controls.map(({ value }) => value), page: 1 });
    typing = setTimeout(filter, target.matches('input') ? TYPING_PAUSE_MS : 0);
  });
  part('previous').onclick = () => show({ page: Math.max(wanted.page - 1, 1) });
  part('next').onclick = () => show({ page: wanted.page + 1 });
  part('refresh').onclick = () => show();

  source.bind('requestStart', ({ type }) => type === 'read' && (root.ariaBusy = 'true'));
  // An action means an edit in the browser, which is drawn once the server has accepted it.
  source.bind('change', ({ action }) => action || draw());
  source.bind('error', ({ xhr }) => {
    if (root.ariaBusy === 'true') notify(part('failure'), failureOf(xhr));
    root.ariaBusy = 'false';
  });
  controls.forEach((control, index) => (control.value = wanted.values[index]));
  show();
  return { reload: show };
}

/** Gives a function that puts the focus back after a redraw: on the same button, else on the one now in its place. */
function keepFocus(root) {
  const buttons = () => Array.from(root.querySelectorAll('table :is(a, button), .pager button'));
  const nameOf = (button) => button.ariaLabel ?? button.textContent;
  const focused = document.activeElement;
  const position = buttons().indexOf(focused);
  return () => {
    if (position < 0 || (focused.isConnected && !focused.disabled)) return;
    const usable = buttons().filter(({ disabled }) => !disabled);
    (usable.find((one) => nameOf(one) === nameOf(focused)) ?? usable[position] ?? usable.at(-1)).focus();
  };
}
