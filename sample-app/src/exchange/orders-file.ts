import { plainToInstance, Type } from 'class-transformer';
import { XmlAttribute, XmlElement, XmlRoot } from 'nestjs-mvc-kit';
import { NewOrder } from '../orders/order.dto.js';
import type { Order } from '../orders/order.entity.js';

class ExportedOrder extends NewOrder {
  @XmlAttribute() id!: number;
  @XmlAttribute() status!: string;
}

/** What an export writes. An import reads the same file, as new orders. */
@XmlRoot('orders')
export class OrdersFile {
  @XmlElement('order')
  @Type(() => ExportedOrder)
  orders!: ExportedOrder[];

  static of(orders: readonly Order[]): OrdersFile {
    return plainToInstance(OrdersFile, {
      orders: orders.map(({ id, status, customer, country, deliverOn, lines }) => ({
        id,
        status,
        customer,
        country,
        deliverOn,
        lines: lines.map(({ productId, quantity }) => ({ productId, quantity })),
      })),
    });
  }
}
