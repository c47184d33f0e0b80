/** The prefix of every route, such as `/tea`. */
export const base = `/${document.documentElement.dataset.brand}`;

const euros = new Intl.NumberFormat('en-GB', {
  style: 'currency',
  currency: 'EUR',
  maximumFractionDigits: 0,
});
const days = new Intl.DateTimeFormat('en-GB', { dateStyle: 'medium', timeZone: 'UTC' });

export const money = (amount) => (amount == null ? '–' : euros.format(amount));
export const day = (isoDate) => days.format(new Date(isoDate));

/** Makes an element. Strings among the children become text, so data is never read as markup. */
export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export function badge(value, target = element('span', { className: 'badge' })) {
  target.textContent = target.dataset.value = value;
  return target;
}

/** Shows a message in a notice, or hides the notice if there is none. */
export function notify(notice, message = '') {
  notice.textContent = message;
  notice.hidden = !message;
}
