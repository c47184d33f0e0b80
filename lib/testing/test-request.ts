/** Encoded text, sent as it is, or values to encode: nested objects, lists, maps, dates and files too. */
export type TestFields = string | URLSearchParams | object;

/** The parts of a request that a test makes up. */
export interface TestRequest {
  /** The values of the route's parameters. */
  route?: Readonly<Record<string, string | number | bigint | boolean | undefined>>;
  query?: TestFields;
  /** URL-encoded, or multipart if it is a `FormData` or holds a `Blob` or a `FormFile`. */
  form?: TestFields;
  /** Text, bytes and an `XDocument` are sent as they are, and anything else as JSON. */
  body?: unknown;
  headers?: Readonly<Record<string, string | string[] | undefined>>;
  /** Becomes `request.user`. With an `id` it is also the `Principal`, whatever the `user` option would say. */
  user?: object | null;
  /** By default the action's own; for `@All`, POST with a body and GET without. */
  method?: string;
}
