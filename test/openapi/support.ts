import { DocumentBuilder, type SwaggerDocumentOptions, SwaggerModule } from '@nestjs/swagger';
import { Validator } from '@seriousme/openapi-schema-validator';
import { withMvcDocumentation } from 'nestjs-mvc-kit/swagger';
import { afterAll, beforeAll, expect } from 'vitest';
import { type AppSetup, type Platform, startApp, type TestApp } from '../support/app.js';

export interface DocumentedApp extends TestApp {
  /** As @nestjs/swagger made it, frozen. */
  plain: any;
  document: any;
}

export interface DocumentedSetup extends AppSetup {
  swagger?: SwaggerDocumentOptions;
  version?: string;
  platform?: Platform;
}

/** Documents the app where main.ts would, before it is initialised, and checks that the outcome is valid. */
export async function startDocumented(setup: DocumentedSetup): Promise<DocumentedApp> {
  const { swagger, version = '3.0.0', platform = 'express', main, ...rest } = setup;
  const made = {} as Pick<DocumentedApp, 'plain' | 'document'>;
  const app = await startApp(platform, {
    ...rest,
    async main(nest) {
      await main?.(nest, platform);
      const config = new DocumentBuilder().setTitle('Test').setOpenAPIVersion(version).build();
      made.plain = deepFreeze(SwaggerModule.createDocument(nest, config, swagger));
      made.document = JSON.parse(JSON.stringify(withMvcDocumentation(nest, made.plain)));
      expect(await new Validator().validate(structuredClone(made.document))).toEqual({ valid: true });
    },
  });
  return { ...app, ...made };
}

export function useDocumented(setup: DocumentedSetup): DocumentedApp {
  const app = {} as DocumentedApp;
  beforeAll(async () => void Object.assign(app, await startDocumented(setup)));
  afterAll(() => app.close?.());
  return app;
}

/** An operation's parameters, by `in:name`. */
export function parametersOf(operation: any): Record<string, any> {
  return Object.fromEntries(operation.parameters.map((one: any) => [`${one.in}:${one.name}`, one]));
}

export function bodyOf(app: DocumentedApp, path: string, type = 'application/json', method = 'post'): any {
  const { schema } = app.document.paths[path][method].requestBody.content[type];
  return schema.$ref ? app.document.components.schemas[schema.$ref.split('/').at(-1)] : schema;
}

function deepFreeze<T>(value: T): T {
  if (typeof value === 'object' && value !== null) Object.values(Object.freeze(value)).forEach(deepFreeze);
  return value;
}
