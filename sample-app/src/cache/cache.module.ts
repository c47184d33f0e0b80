import { type MiddlewareConsumer, Module, type NestModule } from '@nestjs/common';
import { SettingsModule } from '../settings/settings.module.js';
import { CacheBackend } from './cache-backend.js';
import { CacheStats } from './cache-stats.js';
import { CacheStatsMiddleware } from './cache-stats.middleware.js';
import { CacheController } from './cache.controller.js';

@Module({
  imports: [SettingsModule],
  controllers: [CacheController],
  providers: [CacheBackend, CacheStats],
  exports: [CacheBackend],
})
export class CacheModule implements NestModule {
  configure(consumer: MiddlewareConsumer): void {
    consumer.apply(CacheStatsMiddleware).forRoutes('{*path}');
  }
}
