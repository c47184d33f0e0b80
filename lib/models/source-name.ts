export const BUILT_IN_SOURCES = ['route', 'query', 'form', 'body', 'header', 'cookie', 'session'] as const;

/** A part of the request, or the name of a value provider. `body` is any format; `form` includes multipart. */
export type SourceName = (typeof BUILT_IN_SOURCES)[number] | (string & {});

export function isBodySource(source: SourceName): boolean {
  return source === 'body' || source === 'form';
}
