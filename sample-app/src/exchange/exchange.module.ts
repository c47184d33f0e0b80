import { Module } from '@nestjs/common';
import { CatalogModule } from '../catalog/catalog.module.js';
import { OrdersModule } from '../orders/orders.module.js';
import { ExchangeController } from './exchange.controller.js';
import { OrdersReader } from './orders.reader.js';

@Module({
  imports: [CatalogModule, OrdersModule],
  controllers: [ExchangeController],
  providers: [OrdersReader],
})
export class ExchangeModule {}
