import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import type { NestExpressApplication } from '@nestjs/platform-express';

const { resolve } = createRequire(import.meta.url);

/** Serves DataTables and AG Grid from their npm packages, so that the pages fetch nothing from elsewhere. */
export function serveGridAssets(app: NestExpressApplication): void {
  const serve = (prefix: string, entry: string, folder: string): void =>
    void app.useStaticAssets(join(dirname(resolve(entry)), folder), { prefix: `/assets/${prefix}` });
  serve('datatables', 'datatables.net', '.');
  serve('datatables', 'datatables.net-dt', '../css');
  serve('ag-grid', 'ag-grid-community', '..');
}
