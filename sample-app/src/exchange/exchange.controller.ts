import { Get, Header, HttpCode, Post, Req } from '@nestjs/common';
import { ApiExcludeEndpoint, ApiOperation } from '@nestjs/swagger';
import type { Request } from 'express';
import {
  AcceptAjax,
  type ActionResult,
  BindModelState,
  BindXDocument,
  EvictOutputCache,
  formResult,
  FromForm,
  ModelState,
  redirectToAction,
  view,
  XDocument,
  xml,
} from 'nestjs-mvc-kit';
import { CurrentUser } from '../accounts/current-user.decorator.js';
import type { User } from '../accounts/demo-users.js';
import { BrandController, CurrentBrand } from '../brands/brand.decorators.js';
import { Brand } from '../brands/brand.js';
import { CurrentLanguage } from '../languages/current-language.decorator.js';
import type { Language } from '../languages/language.js';
import { OrdersService } from '../orders/orders.service.js';
import { ImportForm, ImportReport } from './import.form.js';
import { OrdersFile } from './orders-file.js';
import { OrdersReader } from './orders.reader.js';

@BrandController()
export class ExchangeController {
  constructor(
    private readonly orders: OrdersService,
    private readonly reader: OrdersReader,
  ) {}

  @Get('export')
  @ApiOperation({ summary: 'Export your orders as XML' })
  @Header('Content-Disposition', 'attachment; filename="orders.xml"')
  async export(@CurrentBrand() brand: Brand, @CurrentUser() user: User): Promise<ActionResult> {
    return xml(OrdersFile.of(await this.orders.all(brand, user)), { indent: true });
  }

  @Get('import')
  @ApiExcludeEndpoint()
  form(@CurrentBrand() _brand: Brand): ActionResult {
    return view('exchange/import', undefined, { form: ImportForm });
  }

  @Post('import')
  @HttpCode(200)
  @ApiOperation({ summary: 'Import orders from XML in a field or a file' })
  @AcceptAjax()
  @EvictOutputCache({ tags: ['orders'] })
  import(
    @Req() request: Request,
    @CurrentLanguage() language: Language,
    @CurrentBrand() brand: Brand,
    @CurrentUser() user: User,
    @BindModelState() state: ModelState,
    @BindXDocument('file') uploaded?: XDocument,
    @BindXDocument('xml') pasted?: XDocument,
    @FromForm('dryRun') dryRun: boolean = false,
  ): ActionResult {
    const document = uploaded ?? pasted;
    if (!document && state.isValid) state.addError('xml', language.t('Paste some XML, or choose a file'));
    const sent = document ? this.reader.read(brand, document, state, language) : [];
    return formResult({
      success: async () => {
        const orders = sent.map((order) => this.orders.prepare(brand, user, order));
        if (!dryRun) await this.orders.save(...orders);
        const total = orders.reduce((sum, order) => sum + order.total, 0);
        const report = new ImportReport(dryRun, orders.length, total);
        // A browser is redirected, so that reloading cannot import again. A script gets the report.
        if (!dryRun && !request.xhr && request.accepts(['html', 'json', 'xml']) === 'html')
          return redirectToAction(ExchangeController, 'form', {}, { status: 303, tempData: { report } });
        report.xml = state.attemptedValue('xml');
        return view('exchange/import', report, { form: ImportForm });
      },
      failure: view('exchange/import', undefined, { form: ImportForm, status: 400 }),
    });
  }
}
