import { Controller, Get } from '@nestjs/common';
import { ApiExcludeController } from '@nestjs/swagger';
import { type ActionResult, AllowAnonymous, redirectToAction } from 'nestjs-mvc-kit';
import { BRANDS } from '../brands/brand.js';
import { OrdersController } from '../orders/orders.controller.js';

@Controller()
@ApiExcludeController()
@AllowAnonymous()
export class HomeController {
  @Get()
  home(): ActionResult {
    return redirectToAction(OrdersController, 'index', { brand: BRANDS[0].slug });
  }
}
