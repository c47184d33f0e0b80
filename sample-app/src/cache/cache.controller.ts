import { Get, HttpCode, Post } from '@nestjs/common';
import { ApiOperation } from '@nestjs/swagger';
import { AcceptAjax, type ActionResult, EvictOutputCache, redirectToAction, view } from 'nestjs-mvc-kit';
import { BrandController, CurrentBrand } from '../brands/brand.decorators.js';
import { Brand } from '../brands/brand.js';
import { CurrentLanguage } from '../languages/current-language.decorator.js';
import type { Language } from '../languages/language.js';
import { CacheBackend } from './cache-backend.js';
import { CacheStats } from './cache-stats.js';

@BrandController('cache')
export class CacheController {
  constructor(
    private readonly backend: CacheBackend,
    private readonly stats: CacheStats,
  ) {}

  @Get()
  @ApiOperation({ summary: 'Count hits and misses' })
  @AcceptAjax()
  status(@CurrentBrand() _brand: Brand): ActionResult {
    return view('cache/status', { store: this.backend.name, routes: this.stats.routes() });
  }

  @Post('clear')
  @HttpCode(303)
  @ApiOperation({ summary: 'Evict everything' })
  @EvictOutputCache({ tags: ['orders', 'catalog'] })
  clear(@CurrentBrand() _brand: Brand, @CurrentLanguage() { t }: Language): ActionResult {
    return redirectToAction(
      CacheController,
      'status',
      {},
      { status: 303, tempData: { notice: t('The cache is empty.') } },
    );
  }
}
