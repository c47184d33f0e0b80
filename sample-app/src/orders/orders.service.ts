import { Injectable } from '@nestjs/common';
import type { DataSourceRequest, DataSourceResult, MvcRequest, ResourceLoader } from 'nestjs-mvc-kit';
import { toDataSourceResult } from 'nestjs-mvc-kit/typeorm';
import { DataSource, type Repository } from 'typeorm';
import type { User } from '../accounts/demo-users.js';
import type { Brand } from '../brands/brand.js';
import { CatalogService } from '../catalog/catalog.service.js';
import { toRow } from './order-row.js';
import type { NewOrder } from './order.dto.js';
import { Order } from './order.entity.js';

/** PostgreSQL refuses to compare an `integer` column with anything larger. */
const MAX_ID = 2 ** 31 - 1;

@Injectable()
export class OrdersService implements ResourceLoader<Order, number> {
  private readonly orders: Repository<Order>;

  constructor(
    database: DataSource,
    private readonly catalog: CatalogService,
  ) {
    this.orders = database.getRepository(Order);
  }

  async load(id: number, { params }: MvcRequest): Promise<Order | null> {
    if (id < 1 || id > MAX_ID) return null;
    return this.orders.findOne({
      where: { id, brandSlug: String(params.brand) },
      relations: { lines: true },
      order: { lines: { id: 'ASC' } },
    });
  }

  /** The database filters, sorts, pages, groups and totals, always within the user's own orders. */
  rows(
    brand: Brand,
    user: User,
    request: DataSourceRequest<'core'>,
  ): Promise<DataSourceResult<unknown, 'core'>> {
    const own = this.orders.createQueryBuilder().where({ brandSlug: brand.slug, ownerId: user.id });
    return toDataSourceResult(own, request, { map: toRow });
  }

  all(brand: Brand, user: User): Promise<Order[]> {
    return this.orders.find({
      where: { brandSlug: brand.slug, ownerId: user.id },
      relations: { lines: true },
      order: { id: 'ASC', lines: { id: 'ASC' } },
    });
  }

  /** A priced order that is not saved yet. */
  prepare(brand: Brand, user: User, { lines, ...delivery }: NewOrder): Order {
    const quote = this.catalog.quote(brand, lines);
    return this.orders.create({
      ...delivery,
      ...quote,
      brandSlug: brand.slug,
      ownerId: user.id,
      status: 'New',
    });
  }

  /** Saves all of them or none. */
  async save(...orders: Order[]): Promise<void> {
    // In chunks, since a statement can take only so many parameters.
    await this.orders.save(orders, { chunk: 20 });
  }

  async remove({ id }: Order): Promise<void> {
    await this.orders.delete(id);
  }

  async isEmpty(): Promise<boolean> {
    return !(await this.orders.exists());
  }
}
