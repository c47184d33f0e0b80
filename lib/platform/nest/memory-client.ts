import type { EventEmitter } from 'node:events';
import { createServer, type IncomingHttpHeaders, type IncomingMessage, request } from 'node:http';
import type { Socket } from 'node:net';
import type { INestApplication } from '@nestjs/common';
import { type ActionObserver, ActionProbe } from '../patches/action-probe.patch.js';
import { MemorySocket } from '../http/memory-socket.js';

export interface MemoryRequest {
  readonly method: string;
  readonly path: string;
  readonly headers: Readonly<Record<string, string | string[]>>;
  readonly body: Buffer | undefined;
  /** Shown to middleware, as `request.user`. */
  readonly user: object | undefined;
}

export interface MemoryResponse {
  readonly status: number;
  readonly headers: IncomingHttpHeaders;
  readonly bytes: Buffer;
}

const clients = new WeakMap<INestApplication, MemoryClient>();

/** Speaks HTTP to an app's own server without the network. */
export class MemoryClient {
  private readonly probe: ActionProbe;
  private starting?: Promise<void>;

  private constructor(private readonly app: INestApplication) {
    this.probe = new ActionProbe(app);
  }

  static of(app: INestApplication): MemoryClient {
    if (!clients.has(app)) clients.set(app, new MemoryClient(app));
    return clients.get(app) as MemoryClient;
  }

  /** Initialises the app, unless that has been done. */
  ready(): Promise<void> {
    return (this.starting ??= this.start());
  }

  async send({ body, user, ...head }: MemoryRequest, observer: ActionObserver): Promise<MemoryResponse> {
    const [near, far] = MemorySocket.pair();
    // It never listens. It parses the request, which the app's own server might expect over TLS or HTTP/2.
    const parser = createServer((incoming, outgoing) => {
      this.probe.observe(user ? Object.assign(incoming, { user }) : incoming, observer);
      (this.app.getHttpServer() as EventEmitter).emit('request', incoming, outgoing);
    });
    parser.emit('connection', far);
    try {
      const response = await new Promise<IncomingMessage>((resolve, reject) => {
        const createConnection = (): Socket => near as unknown as Socket;
        request({ ...head, createConnection }, resolve)
          .on('error', reject)
          .end(body);
      });
      const bytes = Buffer.concat((await response.toArray()) as Buffer[]);
      return { status: response.statusCode as number, headers: response.headers, bytes };
    } finally {
      near.destroy();
    }
  }

  private async start(): Promise<void> {
    await this.app.init();
    const adapter = this.app.getHttpAdapter();
    if (adapter.getType() === 'fastify') await (adapter.getInstance() as { ready(): unknown }).ready();
  }
}
