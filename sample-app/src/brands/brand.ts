/** A shop with a catalog and orders of its own. Its slug starts every route, as in `/tea/orders`. */
export class Brand {
  constructor(
    readonly slug: string,
    readonly name: string,
  ) {}
}

export const BRANDS = [new Brand('tea', 'Demo Tea Co.'), new Brand('coffee', 'Demo Coffee Co.')] as const;
