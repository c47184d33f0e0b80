import { Module } from '@nestjs/common';
import { CatalogModule } from '../catalog/catalog.module.js';
import { OrdersModule } from '../orders/orders.module.js';
import { BookingController } from './booking.controller.js';

@Module({ imports: [CatalogModule, OrdersModule], controllers: [BookingController] })
export class BookingModule {}
