// @ts-expect-error class-transformer publishes this module, which @nestjs/mapped-types uses too, without types.
import * as storageModule from 'class-transformer/cjs/storage.js';
import type { ExcludeMetadata, ExposeMetadata, TransformMetadata, TypeMetadata } from 'class-transformer';

type ByProperty<T> = Map<unknown, Map<string, T>>;

interface TransformerStorage {
  readonly _transformMetadatas: ByProperty<TransformMetadata[]>;
  readonly _excludeMetadatas: ByProperty<ExcludeMetadata>;
  findTransformMetadatas(target: unknown, property: string, transformationType: number): TransformMetadata[];
  findExcludeMetadata(target: unknown, property: string): ExcludeMetadata | undefined;
  findExposeMetadata(target: unknown, property: string): ExposeMetadata | undefined;
  findTypeMetadata(target: unknown, property: string): TypeMetadata | undefined;
  getStrategy(target: unknown): 'excludeAll' | 'exposeAll' | 'none';
}

/** Where class-transformer keeps what its decorators say. */
export const transformerStorage = (storageModule as { defaultMetadataStorage: TransformerStorage })
  .defaultMetadataStorage;

/** Whether an `@Exclude` or `@Expose` with these options counts when a class is filled from input. */
export function appliesToInput(options: { toClassOnly?: boolean; toPlainOnly?: boolean } = {}): boolean {
  return options.toClassOnly === true || options.toPlainOnly !== true;
}
