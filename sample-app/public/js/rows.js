// Adds and removes the rows of any list that views/parts/field.ejs has drawn.

function addRow(button) {
  const list = button.parentElement;
  const template = list.querySelector(':scope > template');
  const index = list.dataset.nextIndex++;
  template.insertAdjacentHTML(
    'beforebegin',
    template.innerHTML.replaceAll(template.dataset.placeholder, index),
  );
  template.previousElementSibling.querySelector('select, textarea, input:not([type=hidden])')?.focus();
}

function removeRow(button) {
  const row = button.closest('[data-row]');
  // The row's own among the form's hidden inputs would bring it back.
  for (const input of [...button.form.elements])
    if (input.name.startsWith(`${row.dataset.row}.`)) input.remove();
  row.parentElement.querySelector(':scope > [data-add]')?.focus();
  row.remove();
}

document.addEventListener('click', ({ target }) => {
  if (target.matches('[data-add]')) addRow(target);
  if (target.matches('[data-remove]')) removeRow(target);
});
