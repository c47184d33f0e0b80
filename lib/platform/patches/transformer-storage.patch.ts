// Relies on class-transformer keeping what its decorators say in the maps of `defaultMetadataStorage`.
// @ts-expect-error class-transformer publishes this module, which @nestjs/mapped-types uses too, without types.
import * as commonJsModule from 'class-transformer/cjs/storage.js';
import { Exclude } from 'class-transformer';
import { MvcConfigurationError } from '../../core/configuration.error.js';
import { bundledStorages } from './transformer-storage.loader.cjs';

const MAPS = ['_typeMetadatas', '_transformMetadatas', '_exposeMetadatas', '_excludeMetadatas'] as const;

type Storage = Record<(typeof MAPS)[number], Map<unknown, Map<string, unknown>>>;

class Probe {}
Exclude()(Probe.prototype, 'probe');

const holdsProbe = (storage: unknown): storage is Storage =>
  (storage as Partial<Storage> | undefined)?._excludeMetadatas?.has(Probe) === true;

/** The storage of class-transformer's CommonJS build. It shows what the decorators of any build have recorded. */
export const sharedStorage: unknown = (commonJsModule as { defaultMetadataStorage: unknown })
  .defaultMetadataStorage;

// A bundler gives the app an ES module build of class-transformer, which has a storage of its own. `PartialType` and
// its kin still copy from the CommonJS one, and would drop `@Exclude` and `@BindNever`. So the two are made one.
if (!holdsProbe(sharedStorage)) {
  const bundled = bundledStorages().find(holdsProbe);
  if (bundled) shareMaps(bundled, sharedStorage as Storage);
}

function shareMaps(from: Storage, to: Storage): void {
  for (const name of MAPS) {
    for (const [type, properties] of to[name])
      from[name].set(type, new Map([...properties, ...(from[name].get(type) ?? [])]));
    to[name] = from[name];
  }
}

/** The self-check. Without it, an app whose decorators cannot be read back would bind what they forbid. */
export function checkTransformerStorage(): void {
  if (holdsProbe(sharedStorage)) return;
  throw new MvcConfigurationError(
    'MvcModule',
    "it cannot read class-transformer's decorators back, so it would ignore @Exclude and @BindNever. Have the " +
      'bundler resolve class-transformer to its cjs build, or leave class-transformer out of the bundle.',
  );
}
