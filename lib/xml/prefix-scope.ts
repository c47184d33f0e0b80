/** What each prefix stands for at one point of a walk. A look-up costs the same at any depth. */
export class PrefixScope<T> {
  private readonly current = new Map<string, T | undefined>();
  private readonly shadowed: [prefix: string, earlier: T | undefined][] = [];

  /** Note it on entering an element, and give it to `restore` on leaving. */
  get mark(): number {
    return this.shadowed.length;
  }

  get(prefix: string): T | undefined {
    return this.current.get(prefix);
  }

  set(prefix: string, value: T): void {
    this.shadowed.push([prefix, this.current.get(prefix)]);
    this.current.set(prefix, value);
  }

  restore(mark: number): void {
    if (mark === this.shadowed.length) return;
    for (const [prefix, earlier] of this.shadowed.splice(mark).reverse()) this.current.set(prefix, earlier);
  }
}
