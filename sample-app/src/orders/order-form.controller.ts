import { Get, Post } from '@nestjs/common';
import { ApiExcludeController } from '@nestjs/swagger';
import {
  type ActionResult,
  Authorize,
  BindModelState,
  BindResource,
  EvictOutputCache,
  formResult,
  FromForm,
  Int,
  ModelState,
  redirectToAction,
  view,
} from 'nestjs-mvc-kit';
import { BrandController, CurrentBrand } from '../brands/brand.decorators.js';
import { Brand } from '../brands/brand.js';
import { CatalogService } from '../catalog/catalog.service.js';
import { CurrentLanguage } from '../languages/current-language.decorator.js';
import type { Language } from '../languages/language.js';
import { OrderForm } from './order.dto.js';
import { Order } from './order.entity.js';
import { OrdersController } from './orders.controller.js';
import { OrdersService } from './orders.service.js';
import { OwnsOrder } from './owns-order.policy.js';

/** Edits a whole order, with its lines. `views/parts/editor.ejs` draws the form from `OrderForm` alone. */
@BrandController('orders/:id/edit')
@ApiExcludeController()
@Authorize(OwnsOrder)
export class OrderFormController {
  constructor(
    private readonly orders: OrdersService,
    private readonly catalog: CatalogService,
  ) {}

  @Get()
  edit(
    @CurrentBrand() brand: Brand,
    @BindResource(OrdersService, 'id', { type: Int }) order: Order,
  ): ActionResult {
    return this.page(brand, order);
  }

  @Post()
  @EvictOutputCache({ tags: ['orders'] })
  save(
    @CurrentBrand() brand: Brand,
    @CurrentLanguage() language: Language,
    @BindResource(OrdersService, 'id', { type: Int }) order: Order,
    @FromForm() sent: OrderForm,
    @BindModelState() state: ModelState,
  ): ActionResult {
    const { t } = language;
    if (state.isValid) this.catalog.checkProducts(brand, sent.lines, state, language);
    const quote = state.isValid ? this.catalog.quote(brand, sent.lines) : undefined;
    if (quote && Number(sent.deposit) > quote.total)
      state.addError(
        'deposit',
        t('The deposit is more than the total of {total}', { total: language.money(quote.total) }),
      );
    return formResult({
      success: async () => {
        await this.orders.save(Object.assign(order, sent, quote));
        const tempData = { notice: t('Order {id} is saved.', { id: order.id }) };
        return redirectToAction(OrdersController, 'show', { id: order.id }, { status: 303, tempData });
      },
      failure: this.page(brand, order, 400),
    });
  }

  private page(brand: Brand, order: Order, status = 200): ActionResult {
    const products = this.catalog.productsOf(brand).map(({ id, name }) => ({ value: id, label: name }));
    return view('orders/edit', order, { form: OrderForm, choices: { 'lines.productId': products }, status });
  }
}
