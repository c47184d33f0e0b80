import { Int } from 'nestjs-mvc-kit';
import type { Order } from './order.entity.js';

/** All that the grid may filter, sort, group and total. Any other field is a 400. */
export const ROW_FIELDS = {
  id: Int,
  customer: String,
  country: String,
  deliverOn: Date,
  status: String,
  total: Int,
};

export type OrderRow = Pick<Order, keyof typeof ROW_FIELDS>;

export function toRow({ id, customer, country, deliverOn, status, total }: Order): OrderRow {
  return { id, customer, country, deliverOn, status, total };
}
