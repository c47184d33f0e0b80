interface Link<K, V> {
  readonly key: K;
  value: V;
  readonly earlier: Link<K, V> | undefined;
}

/** A map for the few entries of one request, where making a `Map` would cost more than every lookup. */
export class SmallMap<K, V> {
  private last: Link<K, V> | undefined;

  get(key: K): V | undefined {
    return this.find(key)?.value;
  }

  set(key: K, value: V): void {
    const link = this.find(key);
    if (link) link.value = value;
    else this.last = { key, value, earlier: this.last };
  }

  /** In the order in which their keys were first set. */
  values(): V[] {
    const values: V[] = [];
    for (let link = this.last; link; link = link.earlier) values.push(link.value);
    return values.reverse();
  }

  private find(key: K): Link<K, V> | undefined {
    let link = this.last;
    while (link && link.key !== key) link = link.earlier;
    return link;
  }
}
