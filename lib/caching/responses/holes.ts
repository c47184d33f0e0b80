import { randomBytes } from 'node:crypto';
import type { OutputCacheContext, OutputCacheHoleValue } from '../caching.options.js';
import type { CachePolicy } from '../cache-settings.js';
import type { StoredHole } from './stored-response.js';

const INDEX_DIGITS = 4;

/** The holes of one request: their values, and the markers that stand for them while the action runs. */
export class Holes {
  private secret?: string;

  private constructor(
    private readonly names: readonly string[],
    private readonly values: readonly OutputCacheHoleValue[],
  ) {}

  static async for(fillers: CachePolicy['holes'], context: OutputCacheContext): Promise<Holes> {
    const values = await Promise.all(Object.values(fillers).map(async (fill) => fill(context)));
    return new Holes(Object.keys(fillers), values);
  }

  /**
   * Letters and digits, which no template or serialiser escapes. It is random, serves one run and is cut out
   * before the response is sent or stored, so no user's text can hold it.
   */
  markerOf(name: string): string | undefined {
    const index = this.names.indexOf(name);
    if (index < 0) return undefined;
    this.secret ??= `hole${randomBytes(16).toString('hex')}`;
    return this.secret + String(index).padStart(INDEX_DIGITS, '0');
  }

  get hasMarkers(): boolean {
    return this.secret !== undefined;
  }

  areMarkedIn(text: string): boolean {
    return this.secret !== undefined && text.includes(this.secret);
  }

  /** The body without its markers, and where they were. */
  cut(body: Buffer): { body: Buffer; holes: StoredHole[] } {
    const { secret } = this;
    if (!secret) return { body, holes: [] };
    const parts: Buffer[] = [];
    const holes: StoredHole[] = [];
    let [start, length] = [0, 0];
    for (let found = body.indexOf(secret); found >= 0; found = body.indexOf(secret, start)) {
      parts.push(body.subarray(start, found));
      length += found - start;
      start = found + secret.length + INDEX_DIGITS;
      holes.push([length, this.names[Number(body.toString('latin1', found + secret.length, start))] ?? '']);
    }
    return { body: Buffer.concat([...parts, body.subarray(start)]), holes };
  }

  /** The body with this request's values in it, escaped for the content type. */
  fill(body: Buffer, holes: readonly StoredHole[], contentType: string): Buffer {
    let start = 0;
    const parts = holes.flatMap(([offset, name]) => [
      body.subarray(start, (start = offset)),
      Buffer.from(textOf(this.values[this.names.indexOf(name)], contentType)),
    ]);
    return Buffer.concat([...parts, body.subarray(start)]);
  }
}

function textOf(value: OutputCacheHoleValue, contentType: string): string {
  const isHtml = typeof value === 'object' && value !== null;
  const text = String((isHtml ? value.html : value) ?? '');
  if (/^[^;]*json/i.test(contentType)) return JSON.stringify(text).slice(1, -1);
  if (isHtml || /^text\/plain/i.test(contentType)) return text;
  return text.replace(/[&<>"']/g, (character) => ENTITIES[character] ?? character);
}

const ENTITIES: Record<string, string> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  "'": '&#39;',
};
