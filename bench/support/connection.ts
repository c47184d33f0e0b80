import { connect, type Socket } from 'node:net';

// One buffer for every socket: allocating one for each read would cost more than a fast server spends.
const READ_BUFFER = Buffer.alloc(128 * 1024);
// Well within the time after which a server closes an idle connection.
const IDLE_MILLISECONDS = 2000;

/** Sends one request again and again over a raw loopback socket, which stays open from one turn to the next. */
export class Connection {
  private socket?: Socket;
  private idleTimer?: NodeJS.Timeout;
  private remainingBytes = 0;
  private turn!: { deadline: number; count: number; end(count: number): void; fail(error: Error): void };

  constructor(
    private readonly port: number,
    private readonly request: Buffer,
  ) {}

  /** Gives the number of answers. */
  repeatUntil(deadline: number): Promise<number> {
    clearTimeout(this.idleTimer);
    if (!this.socket?.writable) this.socket = this.open();
    this.socket.write(this.request);
    return new Promise((end, fail) => (this.turn = { deadline, count: 0, end, fail }));
  }

  private open(): Socket {
    const onread = { buffer: READ_BUFFER, callback: (size: number) => (this.onRead(size), true) };
    const socket = connect({ port: this.port, host: '127.0.0.1', noDelay: true, onread });
    return socket.on('error', (error) => this.turn.fail(error));
  }

  private onRead(size: number): void {
    const { socket, turn } = this;
    if (this.remainingBytes === 0) {
      const head = READ_BUFFER.toString('latin1', 0, READ_BUFFER.indexOf('\r\n\r\n') + 4);
      const length = /^HTTP\/1.1 2.*content-length: (\d+)/is.exec(head)?.[1];
      if (!length) return void socket!.destroy(new Error(`Expected a 2xx with a length, and got:\n${head}`));
      this.remainingBytes = head.length + Number(length);
    }
    this.remainingBytes -= size;
    if (this.remainingBytes > 0) return;
    turn.count++;
    if (performance.now() < turn.deadline) return void socket!.write(this.request);
    this.idleTimer = setTimeout(() => socket!.destroy(), IDLE_MILLISECONDS);
    turn.end(turn.count);
  }
}
