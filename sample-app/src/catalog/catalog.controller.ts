import { Get, HttpCode, Post } from '@nestjs/common';
import { ApiExcludeEndpoint, ApiOperation } from '@nestjs/swagger';
import {
  type ActionResult,
  AllowAnonymous,
  BindDataSourceRequest,
  BindDictionary,
  BindModelState,
  BindResource,
  CacheControl,
  DataSourceRequest,
  type DataSourceResult,
  Int,
  json,
  ModelState,
  OutputCache,
  OutputCacheControl,
  toDataSourceResult,
  view,
} from 'nestjs-mvc-kit';
import { BrandController, CurrentBrand } from '../brands/brand.decorators.js';
import { Brand } from '../brands/brand.js';
import { CurrentLanguage } from '../languages/current-language.decorator.js';
import type { Language } from '../languages/language.js';
import { CatalogService } from './catalog.service.js';
import type { Product } from './product.js';

const PRODUCT_FIELDS = { id: Int, name: String, category: String, price: Int };
const LOW_STOCK = 10;

@BrandController()
@AllowAnonymous()
export class CatalogController {
  constructor(private readonly catalog: CatalogService) {}

  @Get('catalog')
  @ApiExcludeEndpoint()
  page(@CurrentBrand() brand: Brand): ActionResult {
    const categories = new Set(this.catalog.productsOf(brand).map(({ category }) => category));
    return view('catalog/index', { categories });
  }

  @Get('products')
  @ApiOperation({ summary: 'Filter, sort and page the products' })
  @OutputCache({ duration: 300, shared: true, tags: ['catalog'] })
  products(
    @CurrentBrand() brand: Brand,
    @BindDataSourceRequest({ fields: PRODUCT_FIELDS }) request: DataSourceRequest,
  ): DataSourceResult {
    return toDataSourceResult(this.catalog.productsOf(brand), request, {
      map: ({ id, name, category, price }) => ({ id, name, category, price }),
    });
  }

  @Get('stock/:id')
  @ApiOperation({ summary: "Get a product's stock" })
  @OutputCache({ duration: 60, shared: true, tags: ['catalog'] })
  stock(
    @BindResource(CatalogService, 'id', { type: Int }) { name, stock }: Product,
    @CacheControl() cache: OutputCacheControl,
  ): ActionResult {
    // A figure that is a minute old will do, except for the last few cases.
    if (stock < LOW_STOCK) cache.skip();
    return json({ name, stock });
  }

  @Post('quote')
  @HttpCode(200)
  @ApiOperation({ summary: 'Price some quantities' })
  quote(
    @CurrentBrand() brand: Brand,
    @CurrentLanguage() language: Language,
    @BindDictionary('qty', { key: Int, value: Int }) quantities: Map<number, number>,
    @BindModelState() state: ModelState,
  ): ActionResult {
    const items = this.catalog.itemsFrom(brand, quantities, state, language);
    state.throwIfInvalid();
    return json(this.catalog.quote(brand, items));
  }
}
