/** An uploaded file, held in memory. Use it as the type of a parameter or property. */
export class FormFile {
  constructor(
    /** The form field that carried it. */
    readonly name: string,
    /** The client's name for it, without folders. It is still the client's text: do not use it as a path. */
    readonly fileName: string,
    /** The type that the client claimed, with any parameters. */
    readonly contentType: string,
    /** The file's bytes. */
    readonly buffer: Buffer,
  ) {}

  /** The length in bytes. */
  get size(): number {
    return this.buffer.length;
  }
}
