import fastifyCookie from '@fastify/cookie';
import fastifySession from '@fastify/session';
import { Controller, Get, Post } from '@nestjs/common';
import { Type } from 'class-transformer';
import session from 'express-session';
import { FromForm, FromSession } from 'nestjs-mvc-kit';
import { describe, expect, it } from 'vitest';
import { PLATFORMS, useApp } from '../support/app.js';

class Item {
  sku: string;
  @Type(() => Date) added: Date;
  get label() {
    return `${this.sku}@${this.added.getUTCFullYear()}`;
  }
}

class Cart {
  @Type(() => Item) items: Item[] = [];
  add(sku: string) {
    this.items.push(Object.assign(new Item(), { sku, added: new Date('2031-03-09') }));
  }
}

@Controller()
class CartController {
  @Post('cart')
  add(@FromSession('cart', { create: true }) cart: Cart, @FromForm('sku') sku: string) {
    cart.add(sku);
    return cart.items.map((item) => item.label);
  }

  @Get('cart')
  peek(@FromSession('cart') cart?: Cart) {
    return { count: cart?.items.length };
  }

  @Get('checkout')
  checkout(@FromSession('cart', { required: true }) cart: Cart) {
    return cart.items.length;
  }

  @Post('visits')
  visit(
    @FromSession('seen', { create: true }) seen: number[],
    @FromSession('start', { create: () => 5 }) start: number,
  ) {
    seen.push(start + seen.length);
    return seen;
  }
}

const secret = 'a secret that is at least thirty-two characters';

describe.each(PLATFORMS)('@FromSession on %s', (platform) => {
  const app = useApp(platform, {
    controllers: [CartController],
    async main(nest) {
      if (platform === 'express')
        return nest.use(session({ secret, resave: false, saveUninitialized: false }));
      await nest.register(fastifyCookie);
      await nest.register(fastifySession, { secret, cookie: { secure: false } });
    },
  });
  const cookieOf = (reply) => ({ cookie: reply.headers['set-cookie'][0].split(';')[0] });

  it('creates a missing value, saves changes to it, and brings it back as its class', async () => {
    const headers = cookieOf(await app.send('/cart', { form: 'sku=A' }));
    expect((await app.send('/cart', { form: 'sku=B', headers })).body).toEqual(['A@2031', 'B@2031']);
    expect((await app.send('/cart', { headers })).body).toEqual({ count: 2 });
  });

  it('creates arrays, and simple values from a factory', async () => {
    const headers = cookieOf(await app.send('/visits', { method: 'POST' }));
    expect((await app.send('/visits', { method: 'POST', headers })).body).toEqual([5, 6]);
  });

  it('never takes the value from the request', async () => {
    expect((await app.send('/cart?cart.items[0].sku=X')).body).toEqual({});
    expect((await app.send('/checkout?cart=1')).body.errors).toEqual({ cart: ['cart is required'] });
  });
});
