import { closeSync, openSync, readSync, statSync } from 'node:fs';
import { WinmdError } from './winmd-error.js';

const MAX_FILE_SIZE = 256 * 2 ** 20;
const BLOCK_BITS = 14;

/** The bytes of a file, each block read when it is first needed. A few types lie in a small part of Windows's. */
export class FileBytes {
  /** Only what has been asked for is there. */
  readonly bytes: Buffer;
  readonly #isRead: Uint8Array;

  constructor(readonly path: string) {
    const { size } = statSync(path);
    if (size > MAX_FILE_SIZE) throw new WinmdError(path, 'it is too large to be a file of metadata');
    this.bytes = Buffer.alloc(size);
    this.#isRead = new Uint8Array((size >> BLOCK_BITS) + 1);
  }

  /** Gives `bytes`, once it has those from `start` up to `end`, which are within the file. */
  need(start: number, end: number): Buffer {
    for (let block = start >> BLOCK_BITS; block << BLOCK_BITS < end; block++) {
      if (this.#isRead[block] === 0) this.#read(block, ((end - 1) >> BLOCK_BITS) + 1);
    }
    return this.bytes;
  }

  #read(firstBlock: number, endBlock: number): void {
    const end = Math.min(endBlock << BLOCK_BITS, this.bytes.length);
    const file = openSync(this.path, 'r');
    try {
      for (let at = firstBlock << BLOCK_BITS; at < end;) {
        const count = readSync(file, this.bytes, at, end - at, at);
        if (count === 0) throw new WinmdError(this.path, 'it was cut short while it was being read');
        at += count;
      }
    } finally {
      closeSync(file);
    }
    this.#isRead.fill(1, firstBlock, endBlock);
  }
}
