import { Controller, Get } from '@nestjs/common';
import { ApiExcludeController } from '@nestjs/swagger';
import { type ActionResult, AllowAnonymous, redirect } from 'nestjs-mvc-kit';
import { BRANDS } from '../brands/brand.js';

@Controller()
@ApiExcludeController()
@AllowAnonymous()
export class HomeController {
  @Get()
  home(): ActionResult {
    return redirect(`/${BRANDS[0].slug}/orders`);
  }
}
