/** Watches a response as the app made it: rendered and serialised, but not yet compressed. */
export interface ResponseObserver {
  /** Set to have a streamed body held back and shown in one piece. */
  readonly needsWholeBody: boolean;
  /** False once the action has passed the request on. */
  readonly isOwnResponse: boolean;
  /** A longer body is not collected. */
  readonly maxBytes: number;
  /** The status and headers can still change. Gives the body to send. `isText` if it was sent as a string. */
  beforeWhole(body: Buffer, isText: boolean): Buffer;
  /** The status and headers can still change, and the body is yet to come. Gives false to have it dropped. */
  beforeStream(): boolean;
  /** Called once, with the app's body when the headers are final, or without if it was cut off or too long. */
  done(body: Buffer | undefined): void;
}

/** Collects one response for its observer. It does not wait for the client to read, which may take long. */
export class ResponseCapture {
  hasBegun = false;
  isDone = false;
  /** Set when the streamed body is to be collected but not sent, as for a 304. */
  dropsBody = false;

  private readonly chunks: Buffer[] = [];
  private size = 0;
  private isBodyComplete = false;
  private isHeadWritten = false;

  constructor(readonly observer: ResponseObserver) {}

  sendWhole(body: Buffer, isText: boolean): Buffer {
    this.hasBegun = true;
    const sent = this.observer.beforeWhole(body, isText);
    this.collect(body);
    this.endBody();
    return sent;
  }

  beginStream(): void {
    this.hasBegun = true;
    this.dropsBody = !this.observer.beforeStream();
  }

  collect(chunk: Buffer): void {
    if (this.isDone || this.isBodyComplete) return;
    this.size += chunk.length;
    if (this.size > this.observer.maxBytes) this.giveUp();
    // A copy, because a writer may use its buffer again.
    else this.chunks.push(Buffer.from(chunk));
  }

  endBody(): void {
    this.isBodyComplete = true;
    if (this.isHeadWritten) this.finish(true);
  }

  noteHeadWritten(): void {
    this.isHeadWritten = true;
    if (this.isBodyComplete) this.finish(true);
  }

  giveUp(): void {
    this.finish(false);
  }

  private finish(isWhole: boolean): void {
    if (this.isDone) return;
    this.isDone = true;
    const chunks = this.chunks.splice(0);
    this.observer.done(isWhole ? Buffer.concat(chunks) : undefined);
  }
}
