import { once } from 'node:events';
import type { AddressInfo, Server } from 'node:net';
import { Controller, Injectable, SetMetadata } from '@nestjs/common';
import { ExternalContextCreator } from '@nestjs/core';
import { ClientProxyFactory, MessagePattern, Transport } from '@nestjs/microservices';
import { WsAdapter } from '@nestjs/platform-ws';
import { SubscribeMessage, WebSocketGateway } from '@nestjs/websockets';
import { AllowAnonymous, Authorize, RequireSignature } from 'nestjs-mvc-kit';
import { firstValueFrom } from 'rxjs';
import { beforeEach, describe, expect, it } from 'vitest';
// @ts-expect-error It ships no types.
import { WebSocket } from 'ws';
import { startApp, useApp } from '../support/app.js';
import { ANN, ErrorLog, trail, Wrapped } from './support.js';

function ran(name: string) {
  trail.push(name);
  return { event: name, data: name };
}

@Controller()
class Messages {
  @MessagePattern('shut') @Authorize() shut() {
    return ran('shut');
  }
  @MessagePattern('wrapped') @Wrapped() @Authorize() wrapped() {
    return ran('wrapped');
  }
  @MessagePattern('signed') @RequireSignature() @AllowAnonymous() signed() {
    return ran('signed');
  }
  @MessagePattern('open') open() {
    return ran('open');
  }
}

@WebSocketGateway()
@Authorize()
class Gateway {
  @SubscribeMessage('shut') shut() {
    return ran('shut');
  }
  @SubscribeMessage('open') @AllowAnonymous() open() {
    return ran('open');
  }
}

@Injectable()
class Resolver {
  @SetMetadata('graphql:resolver_type', 'Query') @Authorize() shut() {
    return ran('shut');
  }
}

describe('handlers outside HTTP', () => {
  const log = new ErrorLog();
  const app = useApp('express', {
    controllers: [Messages],
    providers: [Gateway, Resolver],
    nest: { logger: log },
    main: (nest) => nest.useWebSocketAdapter(new WsAdapter(nest)),
  });
  beforeEach(() => void (trail.length = log.errors.length = 0));

  it('keeps a microservice handler shut, even for a message that names a user', async () => {
    const service = app.nest.connectMicroservice({
      transport: Transport.TCP,
      options: { host: '127.0.0.1', port: 0 },
    });
    await service.listen();
    const { port } = service.unwrap<Server>().address() as AddressInfo;
    const client = ClientProxyFactory.create({
      transport: Transport.TCP,
      options: { host: '127.0.0.1', port },
    });
    const send = (pattern: string) => firstValueFrom(client.send(pattern, { user: ANN }));
    try {
      await expect(send('shut')).rejects.toMatchObject({ status: 'error' });
      await expect(send('wrapped')).rejects.toMatchObject({ status: 'error' });
      await expect(send('signed')).rejects.toMatchObject({ status: 'error' });
      await send('open');
    } finally {
      await client.close();
    }
    expect(trail).toEqual(['open']);
    expect(log.errors[0]).toContain('Messages.shut: @Authorize works on HTTP controllers only');
  });

  it('keeps a WebSocket handler shut unless it is anonymous', async () => {
    const socket = new WebSocket(app.url.replace('http', 'ws'));
    await once(socket, 'open');
    const answered = new Promise((resolve) =>
      socket.on('message', (data: Buffer) => JSON.parse(String(data)).event === 'open' && resolve(true)),
    );
    for (const event of ['shut', 'open']) socket.send(JSON.stringify({ event, data: { user: ANN } }));
    await answered;
    socket.close();
    expect(trail).toEqual(['open']);
    expect(log.errors.join()).toContain('this is a ws handler');
  });

  it('keeps a resolver shut when it is called as @nestjs/graphql calls it', async () => {
    const resolver = app.nest.get(Resolver);
    const enhancers = { guards: true, interceptors: true, filters: false };
    const resolve = app.nest
      .get(ExternalContextCreator)
      .create(
        resolver,
        resolver.shut,
        'shut',
        undefined,
        undefined,
        undefined,
        undefined,
        enhancers,
        'graphql',
      );
    await expect(resolve({}, {}, { req: { user: ANN } }, {})).rejects.toThrow('this is a graphql handler');
    expect(trail).toEqual([]);
  });
});

describe('the fallback beside other transports', () => {
  const mvc = { authorization: { fallback: true } };

  @WebSocketGateway()
  class BareGateway {
    @SubscribeMessage('a') chat() {}
  }

  @Injectable()
  class BareResolver {
    @SetMetadata('graphql:resolver_type', 'Query') orders() {}
  }

  it.each([
    [
      { controllers: [Messages] },
      'Messages.open: authorization.fallback cannot check a microservice handler',
    ],
    [
      { providers: [BareGateway] },
      'BareGateway.chat: authorization.fallback cannot check a WebSocket handler',
    ],
    [
      { providers: [BareResolver] },
      'BareResolver.orders: authorization.fallback cannot check a GraphQL handler',
    ],
  ])('stops start-up for a handler with neither decorator (%#)', async (metadata, message) => {
    await expect(startApp('express', { ...metadata, mvc })).rejects.toThrow(message);
  });

  it('starts once every handler has one', async () => {
    const main = (nest: any) => nest.useWebSocketAdapter(new WsAdapter(nest));
    const app = await startApp('express', { providers: [Gateway, Resolver], mvc, main });
    expect((await app.send('/')).status).toBe(404);
    await app.close();
  });
});
