import type { ExcludeMetadata, ExposeMetadata, TransformMetadata, TypeMetadata } from 'class-transformer';
import { sharedStorage } from '../platform/patches/transformer-storage.patch.js';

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
export const transformerStorage = sharedStorage as TransformerStorage;

/** Whether an `@Exclude` or `@Expose` with these options counts when a class is filled from input. */
export function appliesToInput(options: { toClassOnly?: boolean; toPlainOnly?: boolean } = {}): boolean {
  return options.toClassOnly === true || options.toPlainOnly !== true;
}
