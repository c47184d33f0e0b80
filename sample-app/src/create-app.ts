import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { NestApplicationOptions } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import type { NestExpressApplication } from '@nestjs/platform-express';
import { serveApiDocs } from './api-docs.js';
import { AppModule } from './app.module.js';
import { serveGridAssets } from './grids/grid-assets.js';

const root = fileURLToPath(new URL('..', import.meta.url));
const { resolve } = createRequire(import.meta.url);

/** Everything here is ordinary Nest set-up: nestjs-mvc-kit needs only its import in `AppModule`. */
export async function createApp(options?: NestApplicationOptions): Promise<NestExpressApplication> {
  const app = await NestFactory.create<NestExpressApplication>(AppModule, options);

  app.enableCsrfProtection();
  app.useSecurityHeaders({
    referrerPolicy: { policy: 'same-origin' },
    // The demo is served over plain HTTP, on loopback.
    strictTransportSecurity: false,
    contentSecurityPolicy: { directives: { upgradeInsecureRequests: null } },
  });

  app.setViewEngine('ejs');
  app.setBaseViewsDir(join(root, 'views'));
  app.useStaticAssets(join(root, 'public'), { prefix: '/assets' });
  app.useStaticAssets(dirname(resolve('jquery')), { prefix: '/assets/jquery' });
  app.useStaticAssets(join(dirname(resolve('kendo-ui-core')), '../umd'), { prefix: '/assets/kendo' });
  serveGridAssets(app);

  serveApiDocs(app);
  return app;
}
