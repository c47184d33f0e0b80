import { createRequire } from 'node:module';
import { join } from 'node:path';
import type { AppSetup } from '../support/app.js';

const require = createRequire(import.meta.url);

export const ENGINES = ['ejs', 'hbs'] as const;
export const BROWSER = { accept: 'text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8' };
export const XHR = { 'x-requested-with': 'XMLHttpRequest' };

/** Sets a view engine up as main.ts would. Handlebars has an app-wide layout, and EJS has none. */
export function withEngine(
  engine: (typeof ENGINES)[number],
  more?: AppSetup['main'],
  folder = import.meta.dirname,
): AppSetup['main'] {
  const root = join(folder, 'views', engine);
  return (app, platform) => {
    if (platform === 'express') app.setBaseViewsDir(root).setViewEngine(engine);
    else if (engine === 'ejs') app.setViewEngine({ engine: { ejs: require('ejs') }, root });
    else app.setViewEngine({ engine: { handlebars: require('handlebars') }, root, layout: 'layout' });
    return more?.(app, platform);
  };
}

export const oneLine = ({ text }: { text: string }): string => text.replaceAll('\n', '');

export const varyOf = ({ headers }: { headers: { vary?: string } }): string[] =>
  headers.vary?.toLowerCase().split(', ') ?? [];
