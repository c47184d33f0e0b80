import type { ViewRenderer } from '../view.engine.js';

interface ExpressResponse {
  render(name: string, locals: object, done: (error: unknown, html: string) => void): void;
}

/** Express engines that have layouts take the choice from a `layout` local. */
export const renderOnExpress: ViewRenderer = (response, { name, locals, layout }) =>
  new Promise((resolve, reject) =>
    (response as ExpressResponse).render(
      name,
      layout === undefined ? locals : { ...locals, layout },
      (error, html) => (error ? reject(error) : resolve(html)),
    ),
  );
