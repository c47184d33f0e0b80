import { Get, Post } from '@nestjs/common';
import { ApiExcludeController } from '@nestjs/swagger';
import {
  type ActionResult,
  BindDictionary,
  BindModelState,
  EvictOutputCache,
  formResult,
  FromForm,
  FromQuery,
  FromSession,
  Int,
  ModelState,
  redirectToAction,
  view,
  WhenField,
} from 'nestjs-mvc-kit';
import { CurrentUser } from '../accounts/current-user.decorator.js';
import type { User } from '../accounts/demo-users.js';
import { BrandController, CurrentBrand } from '../brands/brand.decorators.js';
import { Brand } from '../brands/brand.js';
import { CatalogService } from '../catalog/catalog.service.js';
import { CurrentLanguage } from '../languages/current-language.decorator.js';
import type { Language } from '../languages/language.js';
import { Delivery } from '../orders/order.dto.js';
import { OrdersController } from '../orders/orders.controller.js';
import { OrdersService } from '../orders/orders.service.js';
import { BookingDrafts, type Draft } from './booking-drafts.js';
import { Confirmation } from './confirmation.form.js';

const Drafts = (): ParameterDecorator => FromSession('bookings', { create: true });

/** Three forms that post to one URL. The hidden `stepId` field chooses the handler. */
@BrandController('booking')
@ApiExcludeController()
export class BookingController {
  constructor(
    private readonly catalog: CatalogService,
    private readonly orders: OrdersService,
  ) {}

  @Get()
  show(
    @CurrentBrand() brand: Brand,
    @Drafts() drafts: BookingDrafts,
    @FromQuery('step', { type: Int }) step: number = 1,
  ): ActionResult {
    return this.page(step, brand, drafts.for(brand));
  }

  @Post()
  @WhenField('stepId', '1')
  chooseProducts(
    @CurrentBrand() brand: Brand,
    @Drafts() drafts: BookingDrafts,
    @CurrentLanguage() language: Language,
    @BindDictionary('qty', { key: Int, value: Int }) quantities: Map<number, number>,
    @BindModelState() state: ModelState,
  ): ActionResult {
    const draft = drafts.for(brand);
    const items = this.catalog.itemsFrom(brand, quantities, state, language);
    if (state.isValid && items.length === 0)
      state.addError('', language.t('Enter a quantity for at least one product'));
    return formResult({
      success: () => {
        draft.items = items;
        return toStep(2);
      },
      failure: this.page(1, brand, draft, 400),
    });
  }

  @Post()
  @WhenField('stepId', '2')
  enterDelivery(
    @CurrentBrand() brand: Brand,
    @Drafts() drafts: BookingDrafts,
    @FromForm() delivery: Delivery,
    @BindModelState() _state: ModelState,
  ): ActionResult {
    const draft = drafts.for(brand);
    return formResult({
      success: () => {
        draft.delivery = delivery;
        return toStep(3);
      },
      failure: this.page(2, brand, draft, 400),
    });
  }

  @Post()
  @WhenField('stepId', '3')
  @EvictOutputCache({ tags: ['orders'] })
  confirm(
    @CurrentBrand() brand: Brand,
    @CurrentUser() user: User,
    @Drafts() drafts: BookingDrafts,
    @CurrentLanguage() { t }: Language,
    @FromForm() _confirmation: Confirmation,
    @BindModelState() _state: ModelState,
  ): ActionResult {
    const { items, delivery } = drafts.for(brand);
    // The client chooses the step, so it may have left out the earlier ones.
    if (!items || !delivery) return toStep(items ? 2 : 1);
    return formResult({
      success: async () => {
        const order = this.orders.prepare(brand, user, { ...delivery, lines: items });
        await this.orders.save(order);
        drafts.discard(brand);
        const tempData = { notice: t('Order {id} is placed.', { id: order.id }) };
        return redirectToAction(OrdersController, 'show', { id: order.id }, { status: 303, tempData });
      },
      failure: this.page(3, brand, { items, delivery }, 400),
    });
  }

  /** The step that was asked for, or an earlier one that is still to be done. */
  private page(step: number, brand: Brand, { items, delivery }: Draft, status = 200): ActionResult {
    if (step <= 1 || !items)
      return view('booking/products', { products: this.catalog.productsOf(brand), items }, { status });
    const quote = this.catalog.quote(brand, items);
    return step === 2 || !delivery
      ? view('booking/delivery', { quote, ...delivery }, { form: Delivery, status })
      : view('booking/review', { quote, delivery }, { form: Confirmation, status });
  }
}

function toStep(step: number): ActionResult {
  return redirectToAction(BookingController, 'show', { step }, 303);
}
