/** Remembers what `create` returns. It starts again when full, because clients may choose the keys. */
export function boundedCache<T>(capacity: number, create: (key: string) => T): (key: string) => T {
  const entries = new Map<string, T>();
  return (key) => {
    const known = entries.get(key);
    if (known !== undefined || entries.has(key)) return known as T;
    if (entries.size >= capacity) entries.clear();
    const value = create(key);
    entries.set(key, value);
    return value;
  };
}
