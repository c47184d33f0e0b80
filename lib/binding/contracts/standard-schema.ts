/** A validator that follows the Standard Schema specification, as Zod, Valibot and ArkType do. */
export interface StandardSchema {
  readonly '~standard': {
    readonly vendor: string;
    readonly validate: (value: unknown) => StandardSchemaResult | Promise<StandardSchemaResult>;
    readonly jsonSchema?: {
      input(options: { target: string; libraryOptions?: Record<string, unknown> }): Record<string, unknown>;
    };
  };
}

/** What a schema's `validate` gives: the output, or the issues. */
export interface StandardSchemaResult {
  readonly value?: unknown;
  readonly issues?: readonly StandardSchemaIssue[] | undefined;
}

/** One reason why a schema refused a value. */
export interface StandardSchemaIssue {
  readonly message: string;
  /** Not in the specification, but Zod and ArkType give it. */
  readonly code?: unknown;
  readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[] | undefined;
}

/** The parts of JSON Schema that decide how text is converted. */
export interface JsonSchema {
  $ref?: string;
  $defs?: Record<string, JsonSchema>;
  type?: string | string[];
  format?: string;
  const?: unknown;
  enum?: unknown[];
  properties?: Record<string, JsonSchema>;
  required?: string[];
  additionalProperties?: JsonSchema | boolean;
  items?: JsonSchema | boolean;
  anyOf?: JsonSchema[];
  oneOf?: JsonSchema[];
  allOf?: JsonSchema[];
  /** Marks a string that the schema wants as a value which JSON cannot carry. */
  [NATIVE_TYPE]?: 'date' | 'bigint';
}

export const NATIVE_TYPE = 'x-native-type';

// Zod would otherwise refuse to describe any schema that holds a Date or a BigInt.
const ZOD_OPTIONS = {
  unrepresentable: 'any',
  override({
    zodSchema,
    jsonSchema,
  }: {
    zodSchema: { _zod: { def: { type: string } } };
    jsonSchema: JsonSchema;
  }): void {
    const { type } = zodSchema._zod.def;
    if (type === 'date')
      Object.assign(jsonSchema, { type: 'string', format: 'date-time', [NATIVE_TYPE]: type });
    if (type === 'bigint')
      Object.assign(jsonSchema, { type: 'string', format: 'int64', [NATIVE_TYPE]: type });
  },
};

/** What the schema takes as input, or undefined if it cannot say. */
export function inputJsonSchemaOf(schema: StandardSchema, target = 'draft-2020-12'): JsonSchema | undefined {
  const { vendor, jsonSchema } = schema['~standard'];
  try {
    return jsonSchema?.input({ target, libraryOptions: vendor === 'zod' ? ZOD_OPTIONS : undefined });
  } catch {
    return undefined;
  }
}

/** The schema behind a class that only stands for one, as those of nestjs-zod's `createZodDto` do. */
export function schemaOfClass(type: unknown): StandardSchema | undefined {
  const schema =
    typeof type === 'function' ? (type as { schema?: Partial<StandardSchema> }).schema : undefined;
  return typeof schema?.['~standard']?.validate === 'function' ? (schema as StandardSchema) : undefined;
}
