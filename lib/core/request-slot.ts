/** A private, typed place on a request or response. It is freed with its owner. */
export class RequestSlot<T> {
  private readonly key: symbol;

  constructor(name: string) {
    this.key = Symbol.for(`nestjs-mvc-kit:${name}`);
  }

  get(owner: object): T | undefined {
    return (owner as Record<symbol, T | undefined>)[this.key];
  }

  set(owner: object, value: T): T {
    return ((owner as Record<symbol, T>)[this.key] = value);
  }
}
