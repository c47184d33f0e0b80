import { AbilityBuilder, createMongoAbility } from '@casl/ability';
import { Controller, Get, Inject, Injectable, Req, Scope } from '@nestjs/common';
import { REQUEST } from '@nestjs/core';
import {
  type AuthorizationContext,
  type AuthorizationPolicy,
  AuthorizationService,
  Authorize,
  BindResource,
  Int,
} from 'nestjs-mvc-kit';
import { describe, expect, it } from 'vitest';
import { PLATFORMS, useApp } from '../support/app.js';
import { ADMIN, ANN, as, BOB, Order, OrderLoader, OwnsOrder, withLogin } from './support.js';

function can(action: string): AuthorizationPolicy<Order> {
  return {
    authorize({ user, resource }) {
      const { can, build } = new AbilityBuilder(createMongoAbility);
      can('read', 'Order', { ownerId: user.id });
      if (user.roles?.includes('admin')) can('manage', 'all');
      return build().can(action, resource);
    },
  };
}

@Injectable({ scope: Scope.REQUEST })
class FromOffice implements AuthorizationPolicy {
  constructor(@Inject(REQUEST) private readonly request: any) {}
  authorize({ request }: AuthorizationContext) {
    return request === this.request && request.headers['x-office'] === 'yes';
  }
}

@Injectable({ scope: Scope.TRANSIENT })
class Anyone {
  authorize = () => true;
}

@Controller()
class Orders {
  constructor(private readonly authorization: AuthorizationService) {}

  @Get('orders/:id')
  @Authorize(can('read'))
  async show(@BindResource(OrderLoader, 'id', { type: Int }) order: Order, @Req() request: any) {
    const user = this.authorization.userOf(request);
    return {
      mayDelete: await this.authorization.authorize(user, order, can('delete')),
      isInOffice: await this.authorization.authorize(user, order, FromOffice, request),
    };
  }
}

describe.each(PLATFORMS)('AuthorizationService on %s', (platform) => {
  const app = useApp(platform, {
    controllers: [Orders],
    providers: [OrderLoader, OwnsOrder, FromOffice, Anyone],
    mvc: { authorization: { policies: { clerkOwner: { roles: ['clerk'], policy: OwnsOrder } } } },
    main: withLogin,
  });
  const authorize = (user: any, policy: any) =>
    app.nest.get(AuthorizationService).authorize(user, new Order(10, 1), policy);

  it('runs CASL and request-scoped policies inside a handler', async () => {
    const show = (user: object, headers = {}) =>
      app.send('/orders/10', { headers: { ...as(user), ...headers } });
    expect((await show(BOB)).status).toBe(403);
    expect((await show(ANN)).body).toEqual({ mayDelete: false, isInOffice: false });
    expect((await show(ADMIN, { 'x-office': 'yes' })).body).toEqual({ mayDelete: true, isInOffice: true });
  });

  it.each([
    [ANN, OwnsOrder, true],
    [BOB, OwnsOrder, false],
    [{ sub: 1 }, OwnsOrder, true],
    [ANN, 'clerkOwner', true],
    [{ id: 1 }, 'clerkOwner', false],
    [ADMIN, { roles: ['admin'] }, true],
    [ANN, Anyone, true],
    [undefined, Anyone, false],
    [{ roles: ['admin'] }, Anyone, false],
    [ANN, () => 'yes', false],
  ])('judges %j (%#)', async (user, policy, verdict) => {
    expect(await authorize(user, policy)).toBe(verdict);
  });

  it('rejects what it cannot judge', async () => {
    await expect(authorize(ANN, 'unknown')).rejects.toThrow('no policy named "unknown"');
    await expect(authorize(ANN, undefined)).rejects.toThrow('circular import');
    await expect(authorize(ANN, OrderLoader)).rejects.toThrow('no authorize method');
    await expect(authorize(ANN, FromOffice)).rejects.toThrow('pass it as the fourth argument');
    await expect(authorize(ANN, () => Promise.reject(new Error('down')))).rejects.toThrow('down');
  });
});
