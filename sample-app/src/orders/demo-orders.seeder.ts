import { Injectable, type OnApplicationBootstrap } from '@nestjs/common';
import { OutputCacheService } from 'nestjs-mvc-kit';
import { DEMO_USERS, type User } from '../accounts/demo-users.js';
import { type Brand, BRANDS } from '../brands/brand.js';
import { CatalogService } from '../catalog/catalog.service.js';
import { COUNTRIES } from './order.dto.js';
import type { Order, Status } from './order.entity.js';
import { OrdersService } from './orders.service.js';

const ORDERS_EACH = 48;
const CUSTOMERS = ['Café', 'Hotel', 'Bakery', 'Canteen', 'Bookshop', 'Bistro', 'Deli', 'Studio', 'Grocer'];
const STATUS_MIX: Status[] = ['Shipped', 'New', 'Packed', 'Shipped', 'New', 'Shipped', 'Packed', 'Cancelled'];

/** Fills an empty database with made-up orders, the same ones every time. */
@Injectable()
export class DemoOrdersSeeder implements OnApplicationBootstrap {
  constructor(
    private readonly orders: OrdersService,
    private readonly catalog: CatalogService,
    private readonly cache: OutputCacheService,
  ) {}

  async onApplicationBootstrap(): Promise<void> {
    if (!(await this.orders.isEmpty())) return;
    const desks = BRANDS.flatMap((brand) => DEMO_USERS.map((user) => ({ brand, user })));
    for (const [desk, { brand, user }] of desks.entries()) {
      const numbers = Array.from({ length: ORDERS_EACH }, (_, index) => desk * ORDERS_EACH + index);
      await this.orders.save(...numbers.map((number) => this.demoOrder(brand, user, number)));
    }
    // Redis may still hold pages of an earlier run's orders.
    await this.cache.evictByTag('orders');
  }

  private demoOrder(brand: Brand, user: User, number: number): Order {
    const products = this.catalog.productsOf(brand);
    const order = this.orders.prepare(brand, user, {
      customer: `Demo ${pick(CUSTOMERS, number * 4)} ${1 + (number % 5)}`,
      country: pick(COUNTRIES, number * 3),
      deliverOn: new Date(Date.UTC(2031, 2, 3 + (number % ORDERS_EACH))).toISOString().slice(0, 10),
      lines: Array.from({ length: 1 + (number % 3) }, (_, line) => ({
        productId: pick(products, number * 5 + line).id,
        quantity: 2 + ((number * 7 + line * 5) % 23),
      })),
    });
    order.status = pick(STATUS_MIX, number);
    return order;
  }
}

function pick<T>(choices: readonly T[], number: number): T {
  return choices[number % choices.length]!;
}
