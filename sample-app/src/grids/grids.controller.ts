import { Get, HttpCode, Post } from '@nestjs/common';
import { ApiExcludeEndpoint, ApiOperation } from '@nestjs/swagger';
import {
  type ActionResult,
  BindDataSourceRequest,
  type BindDataSourceRequestOptions,
  type DataSourceFormat,
  DataSourceRequest,
  type DataSourceResult,
  DateOnly,
  view,
} from 'nestjs-mvc-kit';
import { toDataSourceResult } from 'nestjs-mvc-kit/typeorm';
import { DataSource } from 'typeorm';
import { CurrentUser } from '../accounts/current-user.decorator.js';
import type { User } from '../accounts/demo-users.js';
import { BrandController, CurrentBrand } from '../brands/brand.decorators.js';
import { Brand } from '../brands/brand.js';
import { type OrderRow, ROW_FIELDS, toRow } from '../orders/order-row.js';
import { Order } from '../orders/order.entity.js';

const ORDERS: BindDataSourceRequestOptions = {
  fields: { ...ROW_FIELDS, deliverOn: DateOnly },
  defaultSort: [{ field: 'id', dir: 'desc' }],
};

/** The same orders for two more grids. Only `format` differs between their actions. */
@BrandController('grids')
export class GridsController {
  constructor(private readonly database: DataSource) {}

  @Get()
  @ApiExcludeEndpoint()
  dataTablesPage(@CurrentBrand() _brand: Brand): ActionResult {
    return view('grids/datatables');
  }

  @Get('ag-grid')
  @ApiExcludeEndpoint()
  agGridPage(@CurrentBrand() _brand: Brand): ActionResult {
    return view('grids/ag-grid');
  }

  @Get('datatables/rows')
  @ApiOperation({ summary: 'Search, sort and page your orders for DataTables' })
  dataTablesRows(
    @CurrentBrand() brand: Brand,
    @CurrentUser() user: User,
    @BindDataSourceRequest({ ...ORDERS, format: 'datatables' }) request: DataSourceRequest<'datatables'>,
  ): Promise<DataSourceResult<OrderRow, 'datatables'>> {
    return this.rows(brand, user, request);
  }

  @Post('ag-grid/rows')
  @HttpCode(200)
  @ApiOperation({ summary: 'Filter, sort and page your orders for AG Grid' })
  agGridRows(
    @CurrentBrand() brand: Brand,
    @CurrentUser() user: User,
    @BindDataSourceRequest({ ...ORDERS, format: 'ag-grid' }) request: DataSourceRequest<'ag-grid'>,
  ): Promise<DataSourceResult<OrderRow, 'ag-grid'>> {
    return this.rows(brand, user, request);
  }

  private rows<Format extends DataSourceFormat>(
    brand: Brand,
    user: User,
    request: DataSourceRequest<Format>,
  ): Promise<DataSourceResult<OrderRow, Format>> {
    const own = this.database
      .getRepository(Order)
      .createQueryBuilder()
      .where({ brandSlug: brand.slug, ownerId: user.id });
    return toDataSourceResult(own, request, { map: toRow });
  }
}
