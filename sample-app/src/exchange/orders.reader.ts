import { Injectable } from '@nestjs/common';
import { plainToInstance } from 'class-transformer';
import { validateSync, type ValidationError } from 'class-validator';
import type { ModelState, XDocument, XElement } from 'nestjs-mvc-kit';
import type { Brand } from '../brands/brand.js';
import { CatalogService } from '../catalog/catalog.service.js';
import type { Language } from '../languages/language.js';
import { NewOrder } from '../orders/order.dto.js';

const MAX_ORDERS = 1000;

/** Finds `<order>` elements at any depth and in any namespace, since partners wrap them as they please. */
@Injectable()
export class OrdersReader {
  constructor(private readonly catalog: CatalogService) {}

  read(brand: Brand, document: XDocument, state: ModelState, { t }: Language): NewOrder[] {
    const elements = document.descendants('order');
    if (elements.length === 0 || elements.length > MAX_ORDERS) {
      state.addError('', t('The XML must hold 1 to {max} <order> elements', { max: MAX_ORDERS }));
      return [];
    }
    const orders = elements.map(toNewOrder);
    for (const [index, order] of orders.entries()) {
      for (const problem of this.problemsOf(brand, order, t))
        state.addError('', `${t('Order {id}', { id: index + 1 })}: ${problem}`);
    }
    return orders;
  }

  private problemsOf(brand: Brand, order: NewOrder, t: Language['t']): string[] {
    const messages = validateSync(order).flatMap(messagesOf);
    if (messages.length > 0) return messages.map((message) => t(message));
    const unknown = order.lines.filter(({ productId }) => !this.catalog.sells(brand, productId));
    return unknown.map(({ productId }) => t('There is no product {id}', { id: productId }));
  }
}

function toNewOrder(order: XElement): NewOrder {
  return plainToInstance(NewOrder, {
    customer: order.attribute('customer'),
    country: order.attribute('country'),
    deliverOn: order.attribute('deliverOn'),
    lines: order.elements('line').map((line) => ({
      productId: Number(line.attribute('product')),
      quantity: Number(line.attribute('quantity')),
    })),
  });
}

function messagesOf({ constraints = {}, children = [] }: ValidationError): string[] {
  return [...Object.values(constraints), ...children.flatMap(messagesOf)];
}
