import { Module } from '@nestjs/common';
import { CatalogModule } from '../catalog/catalog.module.js';
import { DatabaseModule } from '../database/database.module.js';
import { DemoOrdersSeeder } from './demo-orders.seeder.js';
import { OrderFormController } from './order-form.controller.js';
import { OrderGridController } from './order-grid.controller.js';
import { OrdersController } from './orders.controller.js';
import { OrdersService } from './orders.service.js';
import { OwnsOrder } from './owns-order.policy.js';

@Module({
  imports: [DatabaseModule, CatalogModule],
  controllers: [OrdersController, OrderFormController, OrderGridController],
  providers: [OrdersService, OwnsOrder, DemoOrdersSeeder],
  exports: [OrdersService],
})
export class OrdersModule {}
