// All slots share one property, because adding a property to Express's request takes microseconds.
const SLOTS = Symbol.for('nestjs-mvc-kit:slots');

type Owner = { [SLOTS]?: Map<string, unknown> };

/** A private, typed place on a request or response. It is freed with its owner. */
export class RequestSlot<T> {
  constructor(private readonly name: string) {}

  get(owner: object): T | undefined {
    return (owner as Owner)[SLOTS]?.get(this.name) as T | undefined;
  }

  set(owner: object, value: T): T {
    ((owner as Owner)[SLOTS] ??= new Map()).set(this.name, value);
    return value;
  }
}
