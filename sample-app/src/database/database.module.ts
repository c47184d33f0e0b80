import { Module, type OnApplicationShutdown } from '@nestjs/common';
import { DataSource, type DataSourceOptions } from 'typeorm';
import { Order, OrderLine } from '../orders/order.entity.js';
import { Settings } from '../settings/settings.js';
import { SettingsModule } from '../settings/settings.module.js';

@Module({
  imports: [SettingsModule],
  providers: [{ provide: DataSource, inject: [Settings], useFactory: connect }],
  exports: [DataSource],
})
export class DatabaseModule implements OnApplicationShutdown {
  constructor(private readonly database: DataSource) {}

  onApplicationShutdown(): Promise<void> {
    return this.database.destroy();
  }
}

function connect({ databaseUrl }: Settings): Promise<DataSource> {
  return new DataSource({
    ...driverFor(databaseUrl),
    entities: [Order, OrderLine],
    // A real app has migrations. The prefix keeps the demo away from any tables of your own.
    synchronize: true,
    entityPrefix: 'demo_',
  }).initialize();
}

function driverFor(url: string | undefined): DataSourceOptions {
  if (!url) return { type: 'sqljs' };
  if (/^postgres(ql)?:/.test(url)) return { type: 'postgres', url };
  if (url.startsWith('mariadb:')) return { type: 'mariadb', url };
  if (url.startsWith('mysql:')) return { type: 'mysql', url };
  throw new Error('DATABASE_URL must start with postgres://, mysql:// or mariadb://.');
}
