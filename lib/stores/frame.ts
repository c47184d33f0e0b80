// Stored bytes outlive releases: a change to this layout, or to the meaning of a head, needs a new version.
const VERSION = 1;
const HEAD_START = 5;

/** A version byte, the length of the head in four bytes (big-endian), the head as JSON, then the body. */
export function packFrame(head: object, body: Buffer): Buffer {
  const json = Buffer.from(JSON.stringify(head));
  const start = Buffer.alloc(HEAD_START, VERSION);
  start.writeUInt32BE(json.length, 1);
  return Buffer.concat([start, json, body]);
}

/** Undefined for another version, or for bytes that are no frame. The body is not copied. */
export function unpackFrame(frame: Buffer): { head: Record<string, unknown>; body: Buffer } | undefined {
  if (frame.length < HEAD_START || frame[0] !== VERSION) return undefined;
  const bodyStart = HEAD_START + frame.readUInt32BE(1);
  if (bodyStart > frame.length) return undefined;
  try {
    const head = JSON.parse(frame.toString('utf8', HEAD_START, bodyStart)) as Record<string, unknown> | null;
    return typeof head === 'object' && head ? { head, body: frame.subarray(bodyStart) } : undefined;
  } catch {
    return undefined;
  }
}
