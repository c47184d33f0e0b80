import { types } from 'node:util';
import { appendQuery } from '../../core/url-text.js';

/** One value of a route or query. A date is written in ISO 8601. Null and undefined are left out. */
export type UrlValue = string | number | bigint | boolean | Date | null | undefined;

/** Values by name. A list repeats its key in a query, and gives the segments of a wildcard. */
export type UrlValues = Readonly<Record<string, UrlValue | readonly UrlValue[]>>;

/** The name of one of a controller's methods. */
export type ActionName<Controller> = {
  [Name in keyof Controller & string]: Controller[Name] extends (...args: never[]) => unknown ? Name : never;
}[keyof Controller & string];

/** The texts of a value or a list of them, not yet encoded. */
export function textsOf(value: UrlValues[string]): string[] {
  return [value]
    .flat()
    .filter((one) => one != null)
    .map((one) => (types.isDate(one) ? one.toISOString() : String(one)));
}

/** Adds values to a URL's query, encoded. */
export function withQuery(url: string, values: Iterable<readonly [string, UrlValues[string]]>): string {
  const added = new URLSearchParams();
  for (const [name, value] of values) for (const text of textsOf(value)) added.append(name, text);
  return added.size === 0 ? url : appendQuery(url, added.toString());
}
