export type Method = (...args: unknown[]) => unknown;

/**
 * Replaces a method on one request or response. Use it in place of `owner.name = () => …`: V8 puts a function that is
 * written straight into a property in long-lived memory, where it keeps the whole request until a full collection.
 */
export function replaceMethod(owner: object, name: string, method: Method): void {
  (owner as Record<string, Method>)[name] = method;
}
