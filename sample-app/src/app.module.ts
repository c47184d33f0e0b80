import { Module } from '@nestjs/common';
import { MvcModule, type MvcOptions } from 'nestjs-mvc-kit';
import { AccountsModule } from './accounts/accounts.module.js';
import { BookingModule } from './booking/booking.module.js';
import { BrandsModule } from './brands/brands.module.js';
import { CacheBackend } from './cache/cache-backend.js';
import { CacheModule } from './cache/cache.module.js';
import { CatalogModule } from './catalog/catalog.module.js';
import { ExchangeModule } from './exchange/exchange.module.js';
import { GridsModule } from './grids/grids.module.js';
import { bindingMessage } from './languages/binding-messages.js';
import { languageOf } from './languages/language.js';
import { OrdersModule } from './orders/orders.module.js';
import { LayoutData } from './pages/layout-data.js';
import { PagesModule } from './pages/pages.module.js';

@Module({
  imports: [
    MvcModule.forRootAsync({
      imports: [CacheModule],
      inject: [CacheBackend],
      useFactory: ({ store }: CacheBackend): MvcOptions => ({
        store,
        binding: { culture: (request) => languageOf(request).locale, messages: bindingMessage },
        // Every action needs a signed-in user, unless it says @AllowAnonymous().
        authorization: { fallback: true, loginPath: '/sign-in' },
        views: { data: [LayoutData], statusPages: { 404: 'errors/not-found', default: 'errors/error' } },
      }),
    }),
    AccountsModule,
    BrandsModule,
    PagesModule,
    CatalogModule,
    OrdersModule,
    GridsModule,
    BookingModule,
    ExchangeModule,
    CacheModule,
  ],
})
export class AppModule {}
