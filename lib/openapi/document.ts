// The parts of an OpenAPI document that are read or written here. @nestjs/swagger exports no type for them.

/** JSON Schema 2020-12 until it is written into the document, in that document's dialect. */
export interface Schema {
  $ref?: string;
  type?: string | string[];
  format?: string;
  description?: string;
  enum?: readonly unknown[];
  properties?: Record<string, Schema>;
  required?: string[];
  additionalProperties?: Schema | boolean;
  items?: Schema;
  anyOf?: Schema[];
  oneOf?: Schema[];
  allOf?: Schema[];
  xml?: object;
  [keyword: string]: unknown;
}

export interface MediaType {
  schema?: Schema;
  encoding?: Record<string, object>;
}

export type Content = Record<string, MediaType>;

export interface Parameter {
  $ref?: string;
  name: string;
  in: string;
  required?: boolean;
  description?: string;
  style?: string;
  explode?: boolean;
  schema?: Schema;
  content?: Content;
}

export interface RequestBody {
  required?: boolean;
  content?: Content;
}

export interface Response {
  $ref?: string;
  description: string;
  content?: Content;
}

export interface Operation {
  operationId?: string;
  parameters?: Parameter[];
  requestBody?: RequestBody;
  responses?: Record<string, Response>;
}

export interface PathItem {
  parameters?: Parameter[];
  [method: string]: unknown;
}

export interface Document {
  openapi: string;
  paths?: Record<string, PathItem>;
  components?: { schemas?: Record<string, Schema>; parameters?: Record<string, Parameter> };
}
