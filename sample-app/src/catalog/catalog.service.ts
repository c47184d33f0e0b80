import { Injectable } from '@nestjs/common';
import { fieldNameOf, type ModelState, type MvcRequest, type ResourceLoader } from 'nestjs-mvc-kit';
import type { Brand } from '../brands/brand.js';
import type { Language } from '../languages/language.js';
import { DEMO_PRODUCTS } from './demo-products.js';
import type { Item, Product, Quote } from './product.js';

export const MAX_QUANTITY = 999;

@Injectable()
export class CatalogService implements ResourceLoader<Product, number> {
  productsOf(brand: Brand): Product[] {
    return DEMO_PRODUCTS.filter((product) => product.brand === brand.slug);
  }

  sells(brand: Brand, productId: number): boolean {
    return this.find(brand.slug, productId) !== undefined;
  }

  load(id: number, { params }: MvcRequest): Product | undefined {
    return this.find(String(params.brand), id);
  }

  /** The items in `qty_<product>` fields. One that cannot be ordered becomes an error on its field. */
  itemsFrom(
    brand: Brand,
    quantities: ReadonlyMap<number, number>,
    state: ModelState,
    { t }: Language,
  ): Item[] {
    const items: Item[] = [];
    for (const [productId, quantity] of quantities) {
      const field = `qty_${productId}`;
      if (!this.sells(brand, productId))
        state.addError(field, t('There is no product {id}', { id: productId }));
      else if (quantity < 0 || quantity > MAX_QUANTITY)
        state.addError(field, t('Enter 0 to {max}', { max: MAX_QUANTITY }));
      else if (quantity > 0) items.push({ productId, quantity });
    }
    return items;
  }

  /** Adds an error to each bound line whose product the brand does not sell. */
  checkProducts(brand: Brand, lines: readonly Item[], state: ModelState, { t }: Language): void {
    for (const line of lines.filter(({ productId }) => !this.sells(brand, productId)))
      state.addError(fieldNameOf(line, 'productId'), t('There is no product {id}', { id: line.productId }));
  }

  /** Prices items that the brand is known to sell. */
  quote(brand: Brand, items: readonly Item[]): Quote {
    const lines = items.map(({ productId, quantity }) => {
      const product = this.find(brand.slug, productId);
      if (!product) throw new RangeError(`${brand.name} has no product ${productId}.`);
      return { productId, name: product.name, quantity, price: product.price };
    });
    return { lines, total: lines.reduce((sum, { quantity, price }) => sum + quantity * price, 0) };
  }

  private find(brand: string, id: number): Product | undefined {
    return DEMO_PRODUCTS.find((product) => product.brand === brand && product.id === id);
  }
}
