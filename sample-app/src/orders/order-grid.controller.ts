import { Delete, Get, HttpCode, Put } from '@nestjs/common';
import { ApiOperation } from '@nestjs/swagger';
import {
  applyModel,
  Authorize,
  BindDataSourceRequest,
  BindModelState,
  BindResource,
  DataSourceRequest,
  type DataSourceResult,
  EvictOutputCache,
  FromBody,
  Int,
  ModelState,
  OutputCache,
  toDataSourceResult,
} from 'nestjs-mvc-kit';
import { CurrentUser } from '../accounts/current-user.decorator.js';
import type { User } from '../accounts/demo-users.js';
import { BrandController, CurrentBrand } from '../brands/brand.decorators.js';
import { Brand } from '../brands/brand.js';
import { ROW_FIELDS, toRow } from './order-row.js';
import { OrderChanges } from './order.dto.js';
import { Order } from './order.entity.js';
import { OrdersService } from './orders.service.js';
import { OwnsOrder } from './owns-order.policy.js';

/** The transport of the DataSource in `public/js/orders.js`. Every write evicts the cached reads. */
@BrandController('order-rows')
@EvictOutputCache({ tags: ['orders'] })
export class OrderGridController {
  constructor(private readonly orders: OrdersService) {}

  @Get()
  @ApiOperation({ summary: 'Filter, sort, page, group and total your orders' })
  @OutputCache({ duration: 60, tags: ['orders'] })
  read(
    @CurrentBrand() brand: Brand,
    @CurrentUser() user: User,
    @BindDataSourceRequest({ fields: ROW_FIELDS, format: 'core' }) request: DataSourceRequest<'core'>,
  ): Promise<DataSourceResult<unknown, 'core'>> {
    return this.orders.rows(brand, user, request);
  }

  /** A DataSource reads validation errors from a 200, so they go into the result. */
  @Put(':id')
  @ApiOperation({ summary: 'Change an order' })
  @Authorize(OwnsOrder)
  async update(
    @BindResource(OrdersService, 'id', { type: Int }) order: Order,
    @FromBody() changes: OrderChanges,
    @BindModelState() modelState: ModelState,
  ): Promise<DataSourceResult<unknown, 'core'>> {
    if (modelState.isValid) {
      applyModel(order, changes);
      await this.orders.save(order);
    }
    return toDataSourceResult([toRow(order)], new DataSourceRequest({ format: 'core' }), { modelState });
  }

  @Delete(':id')
  @ApiOperation({ summary: 'Delete an order' })
  @Authorize(OwnsOrder)
  @HttpCode(204)
  destroy(@BindResource(OrdersService, 'id', { type: Int }) order: Order): Promise<void> {
    return this.orders.remove(order);
  }
}
