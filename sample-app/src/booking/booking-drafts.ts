import type { Brand } from '../brands/brand.js';
import type { Item } from '../catalog/product.js';
import type { Delivery } from '../orders/order.dto.js';

/** What the steps so far have accepted. */
export interface Draft {
  items?: Item[];
  delivery?: Delivery;
}

/** A user's unfinished bookings, one for each brand. The session keeps it, and it comes back as this class. */
export class BookingDrafts {
  private byBrand: Record<string, Draft> = {};

  for({ slug }: Brand): Draft {
    return (this.byBrand[slug] ??= {});
  }

  discard({ slug }: Brand): void {
    delete this.byBrand[slug];
  }
}
