import { Get, Post } from '@nestjs/common';
import { ApiExcludeEndpoint, ApiOperation } from '@nestjs/swagger';
import {
  AcceptAjax,
  type ActionResult,
  Authorize,
  BindModelState,
  BindResource,
  EvictOutputCache,
  FromBody,
  Int,
  json,
  ModelState,
  view,
} from 'nestjs-mvc-kit';
import { CurrentUser } from '../accounts/current-user.decorator.js';
import type { User } from '../accounts/demo-users.js';
import { BrandController, CurrentBrand } from '../brands/brand.decorators.js';
import { Brand } from '../brands/brand.js';
import { CatalogService } from '../catalog/catalog.service.js';
import { CurrentLanguage } from '../languages/current-language.decorator.js';
import type { Language } from '../languages/language.js';
import { NewOrder, OrderChanges } from './order.dto.js';
import { Order } from './order.entity.js';
import { OrdersService } from './orders.service.js';
import { OwnsOrder } from './owns-order.policy.js';

@BrandController('orders')
export class OrdersController {
  constructor(
    private readonly orders: OrdersService,
    private readonly catalog: CatalogService,
  ) {}

  @Get()
  @ApiExcludeEndpoint()
  index(@CurrentBrand() _brand: Brand): ActionResult {
    return view('orders/index', undefined, { form: OrderChanges });
  }

  @Get(':id')
  @ApiOperation({ summary: 'Get an order as a page, JSON or XML' })
  @Authorize(OwnsOrder)
  @AcceptAjax()
  show(@BindResource(OrdersService, 'id', { type: Int }) order: Order): ActionResult {
    return view('orders/show', order);
  }

  @Post()
  @ApiOperation({ summary: 'Place an order from JSON, XML or a form' })
  @EvictOutputCache({ tags: ['orders'] })
  async create(
    @CurrentBrand() brand: Brand,
    @CurrentUser() user: User,
    @CurrentLanguage() language: Language,
    @FromBody() sent: NewOrder,
    @BindModelState() state: ModelState,
  ): Promise<ActionResult> {
    state.throwIfInvalid();
    this.catalog.checkProducts(brand, sent.lines, state, language);
    state.throwIfInvalid();
    const order = this.orders.prepare(brand, user, sent);
    await this.orders.save(order);
    return json(order, { status: 201 });
  }
}
