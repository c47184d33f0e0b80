const CHUNKS_PER_BLOCK = 1024;

/** Gathers a stream's bytes. A client may send one at a time, and each chunk takes a hundred to hold. */
export class ByteCollector {
  private readonly blocks: Buffer[] = [];
  private readonly recent: Buffer[] = [];

  add(chunk: Buffer): void {
    if (this.recent.push(chunk) === CHUNKS_PER_BLOCK) this.blocks.push(Buffer.concat(this.recent.splice(0)));
  }

  bytes(): Buffer {
    const all = this.blocks.concat(this.recent);
    return all.length === 1 ? (all[0] as Buffer) : Buffer.concat(all);
  }

  clear(): void {
    this.blocks.length = this.recent.length = 0;
  }
}
