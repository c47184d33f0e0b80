import { type CanActivate, type ExecutionContext, Injectable } from '@nestjs/common';
import type { AuthorizationContext, AuthorizationPolicy, ResourceLoader } from 'nestjs-mvc-kit';

export const ANN = { id: 1, roles: ['clerk'] };
export const BOB = { id: 2, roles: ['clerk'] };
export const ADMIN = { id: 3, roles: ['admin'] };

/** What ran, in order. */
export const trail: string[] = [];

/** The headers of a caller whom `LoginGuard` signs in as this user. */
export function as(user: unknown): Record<string, string> {
  return user === undefined ? {} : { 'x-user': JSON.stringify(user) };
}

/** Signs in after a real wait, and lets strangers through, so that refusing them is left to `@Authorize`. */
@Injectable()
export class LoginGuard implements CanActivate {
  async canActivate(context: ExecutionContext) {
    await new Promise(setImmediate);
    const request = context.switchToHttp().getRequest();
    if (request.headers['x-user']) request.user = JSON.parse(request.headers['x-user']);
    return true;
  }
}

export const withLogin = (app: any) => app.useGlobalGuards(new LoginGuard());

export class Order {
  constructor(
    readonly id: number,
    readonly ownerId: number,
  ) {}
}

/** Order 10 is Ann's and order 20 is Bob's. */
@Injectable()
export class OrderLoader implements ResourceLoader<Order, number> {
  async load(id: number) {
    trail.push('load');
    return id === 10 || id === 20 ? new Order(id, id / 10) : undefined;
  }
}

@Injectable()
export class OwnsOrder implements AuthorizationPolicy {
  authorize({ user, args }: AuthorizationContext) {
    trail.push('policy');
    return args.get(Order).ownerId === user.id;
  }
}

/** Replaces the method and copies none of its metadata, as many tracing and retry decorators do. */
export const Wrapped = (): MethodDecorator => (_target, _key, descriptor: PropertyDescriptor) => {
  const original = descriptor.value;
  descriptor.value = function (...args: unknown[]) {
    return original.apply(this, args);
  };
};

export class ErrorLog {
  readonly errors: string[] = [];
  log() {}
  warn() {}
  error(error: unknown) {
    this.errors.push(String(error));
  }
}
