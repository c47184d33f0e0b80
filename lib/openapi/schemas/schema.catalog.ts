import type { Document, Schema } from '../document.js';
import { toOpenApi30 } from './openapi-30.js';
import { mapSubschemas } from './subschemas.js';

const PREFIX = '#/components/schemas/';

/** The named schemas that are added to one document. */
export class SchemaCatalog {
  private readonly names = new Map<unknown, string>();
  private readonly schemas = new Map<string, Schema>();

  constructor(private readonly document: Document) {}

  /** A reference to the schema for `key`, which is built once. `build` may lead back to the same key. */
  define(key: unknown, wantedName: string, build: () => Schema): Schema {
    let name = this.names.get(key);
    if (name === undefined) {
      name = this.freeName(wantedName);
      this.names.set(key, name);
      this.schemas.set(name, {});
      this.schemas.set(name, build());
    }
    return { $ref: PREFIX + name };
  }

  /** What a reference stands for, with whatever was written beside it. */
  resolve(schema: Schema): Schema {
    const { $ref, ...rest } = schema;
    return $ref ? { ...this.schemas.get($ref.slice(PREFIX.length)), ...rest } : schema;
  }

  /** A deep copy, in the document's dialect. */
  written(schema: Schema): Schema {
    const copy = mapSubschemas(schema, (inner) => this.written(inner));
    return this.document.openapi.startsWith('3.0') ? toOpenApi30(copy) : copy;
  }

  /** Those that `root` leads to. A model that was spread over query parameters needs no entry. */
  usedBy(root: unknown): Record<string, Schema> {
    const used = new Map<string, Schema>();
    const pending = new Set([root]);
    for (const value of pending) {
      if (typeof value !== 'object' || value === null) continue;
      const name = String((value as Schema).$ref).slice(PREFIX.length);
      const schema = this.schemas.get(name);
      if (schema) pending.add(used.get(name) ?? used.set(name, this.written(schema)).get(name));
      for (const inner of Object.values(value)) pending.add(inner);
    }
    return Object.fromEntries(used);
  }

  /** The document's own `Order` may list what cannot bind, so it is neither used nor changed. */
  private freeName(wanted: string): string {
    const isTheirs = (name: string): boolean => Object.hasOwn(this.document.components?.schemas ?? {}, name);
    const plain = wanted.replace(/[^\w.-]/g, '_') || 'Model';
    const base = isTheirs(plain) ? `${plain}Input` : plain;
    let name = base;
    for (let count = 2; isTheirs(name) || this.schemas.has(name); count++) name = `${base}${count}`;
    return name;
  }
}
