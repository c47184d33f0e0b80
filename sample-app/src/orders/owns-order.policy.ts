import { Injectable } from '@nestjs/common';
import type { AuthorizationContext, AuthorizationPolicy } from 'nestjs-mvc-kit';
import { Order } from './order.entity.js';

/** Decides on the very order that the handler will get, so it is loaded only once. */
@Injectable()
export class OwnsOrder implements AuthorizationPolicy {
  authorize({ user, args }: AuthorizationContext): boolean {
    return args.get(Order).ownerId === user.id;
  }
}
