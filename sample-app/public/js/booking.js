// Shows a running total. The form works without this script.
import { base, money } from './page.js';

const form = document.querySelector('#quantities');
let latest;

async function showTotal() {
  const body = (latest = new URLSearchParams(new FormData(form)));
  const response = await fetch(`${base}/quote`, {
    method: 'POST',
    headers: { accept: 'application/json' },
    body,
  });
  const { total } = await response.json();
  if (body === latest) form.elements.quote.value = money(total);
}

form.addEventListener('input', showTotal);
showTotal();
