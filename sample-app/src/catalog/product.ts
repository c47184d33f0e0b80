export interface Product {
  readonly id: number;
  readonly brand: string;
  readonly name: string;
  readonly category: string;
  /** Whole euros for one case. */
  readonly price: number;
  /** Cases in the warehouse. */
  readonly stock: number;
}

/** So many cases of one product. */
export interface Item {
  readonly productId: number;
  readonly quantity: number;
}

export interface QuoteLine extends Item {
  readonly name: string;
  readonly price: number;
}

export interface Quote {
  readonly lines: QuoteLine[];
  readonly total: number;
}
