/** XML that cannot be read. The message gives the line, the column and the cause. */
export class XmlParseError extends Error {
  override readonly name = 'XmlParseError';

  constructor(
    /** The cause, without its position. */
    readonly reason: string,
    /** Counted from 1. */
    readonly line: number,
    /** Counted from 1, in characters. */
    readonly column: number,
  ) {
    super(`line ${line}, column ${column}: ${reason}`);
  }
}

/** A value that XML cannot carry. The message names its place. */
export class XmlWriteError extends Error {
  override readonly name = 'XmlWriteError';

  /** @internal */
  constructor(path: readonly string[], problem: string) {
    super(`Cannot write /${path.join('/')} as XML: ${problem}`);
  }
}

const [LF, CR] = [0x0a, 0x0d];

/** The error for a fault at an index of the text. */
export function parseErrorAt(text: string, index: number, reason: string): XmlParseError {
  let [line, column] = [1, 1];
  for (let position = 0; position < index; position++) {
    const code = text.charCodeAt(position);
    const isLowSurrogate = (code & 0xfc00) === 0xdc00;
    if (code === LF || (code === CR && text.charCodeAt(position + 1) !== LF)) {
      line++;
      column = 1;
    } else if (!isLowSurrogate) column++;
  }
  return new XmlParseError(reason, line, column);
}

export function emptyDocumentError(): XmlParseError {
  return new XmlParseError('the document is empty', 1, 1);
}
