import { Duplex } from 'node:stream';

/** One end of a connection that exists only in memory, and looks like one from loopback. */
export class MemorySocket extends Duplex {
  readonly remoteAddress = '127.0.0.1';
  readonly remoteFamily = 'IPv4';
  readonly localAddress = '127.0.0.1';

  private peer?: MemorySocket;
  private hasHungUp = false;

  static pair(): [MemorySocket, MemorySocket] {
    const [left, right] = [new MemorySocket(), new MemorySocket()];
    [left.peer, right.peer] = [right, left];
    return [left, right];
  }

  override _read(): void {
    // The peer pushes whatever is written to it.
  }

  override _write(chunk: Buffer, _encoding: string, next: () => void): void {
    if (chunk.length > 0) this.peer?.push(chunk);
    next();
  }

  override _final(next: () => void): void {
    this.hangUp();
    next();
  }

  override _destroy(error: Error | null, next: (error: Error | null) => void): void {
    this.hangUp();
    next(error);
  }

  // Node's HTTP code and Nest's event streams tune a socket through these.
  readonly setTimeout = (): this => this;
  readonly setNoDelay = this.setTimeout;
  readonly setKeepAlive = this.setTimeout;

  private hangUp(): void {
    if (!this.hasHungUp) this.peer?.push(null);
    this.hasHungUp = true;
  }
}
