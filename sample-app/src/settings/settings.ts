import { Injectable } from '@nestjs/common';

/** Everything that the app reads from its environment. */
@Injectable()
export class Settings {
  readonly port = Number(process.env.PORT || 3000);
  /** `postgres://…`, `mysql://…` or `mariadb://…`. Without it, orders live in an embedded SQLite in memory. */
  readonly databaseUrl = process.env.DATABASE_URL || undefined;
  /** `redis://…`. Without it, the output cache lives in memory. */
  readonly redisUrl = process.env.REDIS_URL || undefined;
  readonly redisPrefix = process.env.REDIS_PREFIX || 'order-desk:';
}
