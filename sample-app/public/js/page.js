/** The prefix of every route, such as `/tea`. */
export const base = `/${document.documentElement.dataset.brand}`;

const locale = document.documentElement.lang;
const texts = JSON.parse(document.querySelector('meta[name=texts]').content);
const euros = new Intl.NumberFormat(locale, {
  style: 'currency',
  currency: 'EUR',
  maximumFractionDigits: 0,
});
const days = new Intl.DateTimeFormat(locale, { dateStyle: 'medium', timeZone: 'UTC' });

export const money = (amount) => (amount == null ? '–' : euros.format(amount));
export const day = (isoDate) => days.format(new Date(isoDate));

/** Translates a text, and fills its `{placeholders}`. */
export function t(text, values = {}) {
  return (Object.hasOwn(texts, text) ? texts[text] : text).replace(
    /{(\w+)}/g,
    (whole, name) => values[name] ?? whole,
  );
}

/** Makes an element. Strings among the children become text, so data is never read as markup. */
export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export function badge(value, target = element('span', { className: 'badge' })) {
  target.dataset.value = value;
  target.textContent = t(String(value));
  return target;
}

/** For a grid in which the visitor types what to search for: a translation would never be found. */
export const storedBadge = (value) => Object.assign(badge(value), { textContent: value });

/** Shows a message in a notice, or hides the notice if there is none. */
export function notify(notice, message = '') {
  notice.textContent = message;
  notice.hidden = !message;
}
