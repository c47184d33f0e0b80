import { MvcConfigurationError } from './configuration.error.js';

/** Bounds on what one request may send. Past a size in bytes the answer is 413; past the others, 400. */
export interface MvcLimitsOptions {
  /** Bytes of a form or XML body, after decompression. Default 4 MiB. JSON keeps the app's own limit. */
  bodyBytes?: number;
  /** Bytes of a multipart body, files included, after decompression. Default 32 MiB. */
  multipartBytes?: number;
  /** Values in a query, a form, a model, or JSON or XML that is parsed for one. Default 50,000. */
  values?: number;
  /** Items in one list, set or dictionary. Default 10,000. */
  collectionItems?: number;
  /** Characters in a key. Default 2,048. */
  keyLength?: number;
  /** Nesting of a model or a grid filter. Default 32. */
  depth?: number;
  /** Nesting of XML elements. Default 128. */
  xmlDepth?: number;
  /** Conditions in a grid filter. Default 500. */
  filterConditions?: number;
  /** Errors reported for one request. Default 200. */
  errors?: number;
}

export type Limits = Readonly<Required<MvcLimitsOptions>>;

const MIB = 1024 * 1024;

export const DEFAULT_LIMITS: Limits = {
  bodyBytes: 4 * MIB,
  multipartBytes: 32 * MIB,
  values: 50_000,
  collectionItems: 10_000,
  keyLength: 2_048,
  depth: 32,
  xmlDepth: 128,
  filterConditions: 500,
  errors: 200,
};

export function resolveLimits(options: MvcLimitsOptions = {}): Limits {
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  for (const [name, value] of given) {
    if (!Object.hasOwn(DEFAULT_LIMITS, name)) {
      const known = Object.keys(DEFAULT_LIMITS).join(', ');
      throw new MvcConfigurationError(`limits.${name}`, `there is no such limit. Use one of ${known}.`);
    }
    if (!Number.isSafeInteger(value) || value < 1) {
      throw new MvcConfigurationError(`limits.${name}`, `give a positive integer, not ${String(value)}.`);
    }
  }
  return { ...DEFAULT_LIMITS, ...Object.fromEntries(given) };
}
