import type { INestApplication } from '@nestjs/common';
import type { OpenAPIObject } from '@nestjs/swagger';
import { AppInspector } from '../platform/nest/app-inspector.js';
import { ActionDescriber } from './action.describer.js';
import type { Document, Operation } from './document.js';
import { findOperations } from './operation.finder.js';
import { OperationWriter } from './operation.writer.js';
import { SchemaCatalog } from './schemas/schema.catalog.js';

/**
 * Gives a copy of the document with the bound parameters, bodies and error responses added. Whatever it
 * already says is kept. Call it after `setGlobalPrefix` and `enableVersioning`, before or after `app.init()`.
 *
 * @example
 * ```ts
 * import { DocumentBuilder, SwaggerModule } from '@nestjs/swagger';
 *
 * function serveSwagger(app: INestApplication) {
 *   const document = SwaggerModule.createDocument(app, new DocumentBuilder().build());
 *   SwaggerModule.setup('api', app, withMvcDocumentation(app, document));
 * }
 * ```
 */
export function withMvcDocumentation(app: INestApplication, document: OpenAPIObject): OpenAPIObject {
  const inspector = new AppInspector(app, 'withMvcDocumentation');
  const given = document as unknown as Document;
  const catalog = new SchemaCatalog(given);
  const describer = new ActionDescriber(inspector, catalog);
  const writer = new OperationWriter(given, catalog);

  const paths = { ...given.paths };
  for (const site of findOperations(inspector, given)) {
    const descriptions = site.actions.map((action) => describer.describe(action, site));
    const operation: Operation = writer.write(site, descriptions);
    paths[site.path] = { ...paths[site.path], [site.method]: operation };
  }
  const schemas = { ...given.components?.schemas, ...catalog.usedBy(paths) };
  return { ...given, paths, components: { ...given.components, schemas } } as unknown as OpenAPIObject;
}
