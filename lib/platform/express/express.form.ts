import qs from 'qs';
import type { FormShaper } from '../body/parsed-body.js';

// Those of Nest's parser. It takes 1,000 fields, so no index was ever higher.
const SETTINGS = { depth: 32, arrayLimit: 1000 };
const BRACKETS = /\[([^[\]]*)\]/g;
// In array slots: about 50 MB, or 100,000 objects and lists.
const [MAX_SLOTS, SLOTS_PER_CONTAINER] = [4_000_000, 40];

/**
 * What Nest's Express parser makes of a form. A form that would take too much memory stays flat. It cannot be
 * refused here, since whoever looks at `request.body` may be a logger, which expects no error.
 */
export const nestedForm: FormShaper = (fields) =>
  isTooLargeToNest(Object.keys(fields)) ? fields : qs.parse(fields as Record<string, string>, SETTINGS);

/** qs reserves a thousand slots for `a[999]`, and closes the gaps only at the end. */
function isTooLargeToNest(keys: readonly string[]): boolean {
  const slotsByPrefix = new Map<string, number>();
  let total = 0;
  for (const key of keys) {
    // Keys share their containers as far as the first list. There qs may start a new item for each.
    let isShared = true;
    for (const { index: start, 1: label } of key.matchAll(BRACKETS)) {
      const isIndex = Number(label) >= 0 && Number(label) <= SETTINGS.arrayLimit;
      const slots = SLOTS_PER_CONTAINER + (isIndex ? Number(label) : 0);
      const prefix = key.slice(0, start);
      const counted = isShared ? (slotsByPrefix.get(prefix) ?? 0) : 0;
      if (isShared && slots > counted) slotsByPrefix.set(prefix, slots);
      total += Math.max(slots - counted, 0);
      if (total > MAX_SLOTS) return true;
      isShared &&= !isIndex;
    }
  }
  return false;
}
