import { failureOf } from './grid.js';
import { notify, t } from './page.js';

const FIELDS = ['customer', 'country', 'deliverOn', 'status'];

/** Edits rows of the DataSource in a dialog. All validation is the server's. Returns the function that opens it. */
export function createEditor(source, reload) {
  const dialog = document.querySelector('#editor');
  const form = dialog.querySelector('form');
  let order;

  function showErrors(errors, failure) {
    notify(dialog.querySelector('#editor-failure'), failure);
    for (const name of FIELDS) {
      const messages = errors?.[name]?.errors ?? [];
      form.elements[name].ariaInvalid = String(messages.length > 0);
      form.elements[name].setAttribute('aria-describedby', `${name}-error`);
      dialog.querySelector(`#${name}-error`).textContent = messages.join('. ');
    }
  }

  form.onsubmit = (event) => {
    event.preventDefault();
    for (const name of FIELDS) order.set(name, form.elements[name].value);
    if (source.hasChanges()) source.sync();
    else dialog.close();
  };
  dialog.querySelector('#delete').onclick = () => {
    if (!confirm(t('Delete order {id}?', order))) return;
    source.remove(order);
    source.sync();
  };
  dialog.querySelector('#cancel').onclick = () => dialog.close();
  dialog.onclose = () => source.hasChanges() && source.cancelChanges();

  source.bind('error', ({ errors, xhr }) => showErrors(errors, errors ? '' : failureOf(xhr)));
  source.bind('sync', () => {
    // The DataSource also reports a sync that the server refused.
    if (source.hasChanges()) return;
    dialog.close();
    // Totals, groups and the order of rows are the server's too.
    reload();
  });

  return (row) => {
    order = row;
    dialog.querySelector('h2').textContent = t('Edit order {id}', order);
    for (const name of FIELDS) form.elements[name].value = order[name];
    showErrors();
    dialog.showModal();
  };
}
