import type { Type } from '@nestjs/common';
import type { ActionPlan } from '../core/action-plan.js';
import { lineageOf } from '../core/lineage.js';

// What @nestjs/swagger's decorators have recorded. The package does not export these keys in every version.

type Options = Readonly<Record<string, unknown>>;

interface PluginFactory {
  _OPENAPI_METADATA_FACTORY?(): Record<string, Options | undefined>;
}

function read<T>(key: string, target: object): T | undefined {
  return Reflect.getMetadata(`swagger/${key}`, target) as T | undefined;
}

/** `@ApiExcludeController` or `@ApiExcludeEndpoint`. */
export function isExcluded({ controller, handler }: ActionPlan): boolean {
  return Boolean(
    read<boolean[]>('apiExcludeController', controller)?.[0] ||
    read<Options>('apiExcludeEndpoint', handler)?.disable,
  );
}

/** The id that `@ApiOperation` gives. */
export function declaredOperationId({ handler }: ActionPlan): unknown {
  return read<Options>('apiOperation', handler)?.operationId;
}

/** `@ApiConsumes`. */
export function declaredMediaTypes({ controller, handler }: ActionPlan): string[] {
  return [controller, handler].flatMap((target) => read<string[]>('apiConsumes', target) ?? []);
}

/** `@ApiSchema`, which is not inherited. */
export function schemaOptionsOf(type: Type): { name?: string; description?: string } {
  return (Reflect.getOwnMetadata('swagger/apiSchema', type) as object[] | undefined)?.at(-1) ?? {};
}

/** `@ApiHideProperty`. */
export function isHiddenProperty(type: Type, property: string): boolean {
  return Boolean(Reflect.getMetadata('swagger/apiModelPropertyHidden', type.prototype, property));
}

/** `@ApiProperty`, over what the CLI plugin has taken from the comments. */
export function propertyOptionsOf(type: Type, property: string): Options {
  const fromPlugin = lineageOf(type).map(
    (owner) => (owner as PluginFactory)._OPENAPI_METADATA_FACTORY?.()[property],
  );
  const written: unknown = Reflect.getMetadata('swagger/apiModelProperties', type.prototype, property);
  return Object.assign({}, ...fromPlugin, written) as Options;
}
