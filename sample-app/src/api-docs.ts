import type { INestApplication } from '@nestjs/common';
import { DocumentBuilder, SwaggerModule } from '@nestjs/swagger';
import { withMvcDocumentation } from 'nestjs-mvc-kit/swagger';

/** Serves Swagger UI at `/docs`, and the OpenAPI document at `/docs-json`. */
export function serveApiDocs(app: INestApplication): void {
  const description = new DocumentBuilder()
    .setTitle('Order Desk')
    .setDescription('The sample app of nestjs-mvc-kit. Authorize as `demo1` or `demo2`, password `demo`.')
    .setVersion('1')
    .addBasicAuth()
    .addSecurityRequirements('basic')
    .build();
  const document = withMvcDocumentation(app, SwaggerModule.createDocument(app, description));
  SwaggerModule.setup('docs', app, document, { customSiteTitle: 'Order Desk API' });
}
