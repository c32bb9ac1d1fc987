import type { FileBytes } from './file-bytes.js';
import { corrupt } from './winmd-error.js';

/** Reads a range of a file, and never beyond it. `what` names the range in errors. */
export class Cursor {
  constructor(
    readonly file: FileBytes,
    private readonly what: string,
    public position = 0,
    readonly end = file.bytes.length,
  ) {}

  /** Passes over `size` bytes, and gives where they start. */
  skip(size: number): number {
    const start = this.position;
    if (size > this.end - start) throw corrupt(this.file.path, `${this.what} ends too soon`);
    this.position += size;
    return start;
  }

  /** The next `size` bytes, as a range of their own. */
  range(size: number, what: string): Cursor {
    if (size > this.end - this.position) throw corrupt(this.file.path, `${what} does not fit in ${this.what}`);
    return new Cursor(this.file, what, this.position, (this.position += size));
  }

  /** The same range, from further on. */
  at(offset: number): Cursor {
    return new Cursor(this.file, this.what, this.position + offset, this.end);
  }

  peek(): number {
    return this.position < this.end ? this.file.need(this.position, this.position + 1)[this.position] : -1;
  }

  u8(): number {
    return this.file.bytes[this.#take(1)];
  }

  u16(): number {
    return this.file.bytes.readUInt16LE(this.#take(2));
  }

  u32(): number {
    return this.file.bytes.readUInt32LE(this.#take(4));
  }

  /** An unsigned integer of one, two or four bytes, whose first bits say which (ECMA-335, II.23.2). */
  compressed(): number {
    const first = this.u8();
    if (first < 0x80) return first;
    if (first < 0xc0) return ((first & 0x3f) << 8) | this.u8();
    return ((first & 0x1f) << 24) | this.file.bytes.readUIntBE(this.#take(3), 3);
  }

  text(size: number, encoding: BufferEncoding = 'utf8'): string {
    return this.file.bytes.toString(encoding, this.#take(size), this.position);
  }

  #take(size: number): number {
    const start = this.skip(size);
    this.file.need(start, this.position);
    return start;
  }
}
