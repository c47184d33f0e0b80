// kendo-ui-core has the DataSource but no Grid widget, so this draws the table in views/parts/grid.ejs.
import { badge, element, notify } from './page.js';

const TYPING_PAUSE_MS = 250;

/** The transport for reading. It also shows each response's X-Cache header. */
export function reader(root, url) {
  const complete = (xhr) =>
    badge(xhr.getResponseHeader('X-Cache') ?? '…', root.querySelector('[data-cache]'));
  return { url, dataType: 'json', complete };
}

export function failureOf(xhr) {
  if (xhr?.status === 401) return 'Your session has ended. Reload the page to sign in again.';
  return xhr?.responseJSON?.message?.toString() ?? 'The server did not answer. Try again.';
}

/** A column is `{ title, field, className, render(row) }`. `groupRow` gives the cells of a group's heading. */
export function createGrid(root, source, { columns, groupRow, groupAggregates }) {
  const part = (name) => root.querySelector(`[data-${name}]`);

  function drawHeader({ title, field, className = '' }) {
    if (!field) return element('th', { className }, title);
    const dir = source.sort()?.find((sort) => sort.field === field)?.dir;
    const onclick = () => query({ sort: { field, dir: dir === 'asc' ? 'desc' : 'asc' } });
    const button = element('button', { className: 'link', onclick }, title);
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
    const view = Array.from(source.view());
    const rows = source.group()?.length ? view.flatMap(drawGroup) : view.map(drawRow);
    const empty = element('td', { className: 'empty', colSpan: columns.length }, 'Nothing matches.');
    root.querySelector('thead').replaceChildren(element('tr', {}, ...columns.map(drawHeader)));
    root.querySelector('tbody').replaceChildren(...(rows.length > 0 ? rows : [element('tr', {}, empty)]));

    const [page, pages, total] = [source.page(), Math.max(source.totalPages(), 1), source.total()];
    const last = Math.min(page * source.pageSize(), total);
    part('range').textContent = total ? `${source.skip() + 1}–${last} of ${total}` : 'No rows';
    part('page').textContent = `Page ${page} of ${pages}`;
    part('previous').disabled = page <= 1;
    part('next').disabled = page >= pages;
    root.ariaBusy = 'false';
    notify(part('failure'));
  }

  /** Changes part of the query, and starts again from the first page. */
  function query(changes) {
    const kept = { sort: source.sort(), filter: source.filter(), group: source.group() };
    source.query({
      ...kept,
      aggregate: source.aggregate(),
      pageSize: source.pageSize(),
      page: 1,
      ...changes,
    });
  }

  function filter() {
    const filters = Array.from(root.querySelectorAll('[data-filter]'))
      .filter(({ value }) => value)
      .map(({ dataset, value }) => ({ field: dataset.filter, operator: dataset.operator ?? 'eq', value }));
    query({ filter: filters });
  }

  let typing;
  root.addEventListener('input', ({ target }) => {
    if (target.matches('[data-group]')) {
      query({ group: target.value ? [{ field: target.value, aggregates: groupAggregates }] : [] });
    } else {
      clearTimeout(typing);
      typing = setTimeout(filter, target.matches('input') ? TYPING_PAUSE_MS : 0);
    }
  });
  part('previous').onclick = () => source.page(source.page() - 1);
  part('next').onclick = () => source.page(source.page() + 1);
  part('refresh').onclick = () => source.read();

  source.bind('requestStart', ({ type }) => type === 'read' && (root.ariaBusy = 'true'));
  // An action means an edit in the browser, which is drawn once the server has accepted it.
  source.bind('change', ({ action }) => action || draw());
  source.bind('error', ({ xhr }) => {
    if (root.ariaBusy === 'true') notify(part('failure'), failureOf(xhr));
    root.ariaBusy = 'false';
  });
  source.read();
}
