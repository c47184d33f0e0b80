import { randomBytes } from 'node:crypto';
import { type MiddlewareConsumer, Module, type NestModule } from '@nestjs/common';
import session from 'express-session';
import { AccountsController } from './accounts.controller.js';
import { identify, SESSION_COOKIE } from './identify.middleware.js';

@Module({ controllers: [AccountsController] })
export class AccountsModule implements NestModule {
  configure(consumer: MiddlewareConsumer): void {
    // Sessions are kept in memory and end with the process, so their secret can too.
    const sessions = session({
      name: SESSION_COOKIE,
      secret: randomBytes(32).toString('hex'),
      resave: false,
      saveUninitialized: false,
      cookie: { httpOnly: true, sameSite: 'lax', secure: 'auto' },
    });
    consumer.apply(sessions, identify).forRoutes('{*path}');
  }
}
