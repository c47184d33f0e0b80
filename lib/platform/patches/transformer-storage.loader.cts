/* eslint-disable @typescript-eslint/no-require-imports */

/**
 * The storages of class-transformer's ES module builds. Only a bundler can load those, and this file is CommonJS
 * because a `require` inside `try` is the one import that a bundler follows and Node may fail.
 */
export function bundledStorages(): unknown[] {
  try {
    return [
      require('class-transformer/esm5/storage.js'),
      require('class-transformer/esm2015/storage.js'),
    ].map((loaded: { defaultMetadataStorage: unknown }) => loaded.defaultMetadataStorage);
  } catch {
    return [];
  }
}
