import { types } from 'node:util';
import type { Codec } from '../../core/types/codec.js';
import { withStages } from '../../core/types/stages.js';
import { outOfRange, wrongType } from '../../ground/errors/value-error.js';
import { addressOf, frameBytes, pushFrame } from '../../ground/host/frame.js';
import {
  loadAddress,
  readAddress,
  readBytes,
  readU16,
  storeAddress,
  takeAddress,
  writeAddress,
  writeBytes,
} from '../../ground/memory/access.js';
import { allocateUncleared, free, MAX_FRAME_BLOCK } from '../../ground/memory/allocation.js';
import { POINTER_SIZE } from '../../model/index.js';

/** The size of the count that starts each item. A count of zero ends the list. */
const COUNT_SIZE = 2;

/** Where each item starts, and then where the terminator does. */
function offsetsIn(bytes: Uint8Array): number[] {
  const offsets = [0];
  for (let offset = 0; ; offsets.push(offset)) {
    if (offset + COUNT_SIZE > bytes.length) throw outOfRange('the item ID list has no terminator within its bytes');
    const size = bytes[offset] | (bytes[offset + 1] << 8);
    if (size === 0) return offsets;
    if (size < COUNT_SIZE) throw outOfRange(`the item ID at byte ${offset} is shorter than its own count`);
    offset += size;
  }
}

let bytesOf: (list: ItemIdList) => Uint8Array;
/** The bytes that were last read from native memory, which need no second copy. */
let unshared: Uint8Array = new Uint8Array(0);

/** The shell's name for an item: an `ITEMIDLIST`. It is an immutable copy, so there is nothing to free. */
export class ItemIdList {
  readonly #bytes: Uint8Array;
  readonly #offsets: readonly number[];

  /** Copies the list that `bytes` starts with. With no bytes it is the empty list, which names the desktop. */
  constructor(bytes: Uint8Array = new Uint8Array(COUNT_SIZE)) {
    if (bytes !== unshared && !types.isUint8Array(bytes)) throw wrongType('the bytes of an item ID list', bytes);
    this.#offsets = offsetsIn(bytes);
    const size = this.#offsets[this.length] + COUNT_SIZE;
    this.#bytes = bytes === unshared ? bytes : new Uint8Array(size === bytes.length ? bytes : bytes.subarray(0, size));
  }

  static {
    bytesOf = (list) => list.#bytes;
  }

  /** The number of items. */
  get length(): number {
    return this.#offsets.length - 1;
  }

  /** A copy of the bytes, with the terminator. */
  toBytes(): Uint8Array {
    return this.#bytes.slice();
  }

  /** Some of the items, counted as for an array: `slice(0, -1)` is the parent, and `slice(-1)` the child. */
  slice(start?: number, end?: number): ItemIdList {
    const chosen = Array.from({ length: this.length }, (_, index) => index).slice(start, end);
    if (chosen.length === 0) return new ItemIdList();
    const items = this.#bytes.subarray(this.#offsets[chosen[0]], this.#offsets[chosen[0] + chosen.length]);
    return new ItemIdList(Buffer.concat([items], items.length + COUNT_SIZE));
  }

  /** These items, then those of a list that is relative to them. */
  concat(relative: ItemIdList): ItemIdList {
    return new ItemIdList(Buffer.concat([this.#bytes.subarray(0, -COUNT_SIZE), requireList(relative).#bytes]));
  }

  /** Whether the bytes are the same. Lists that differ may still name one item, which only its folder can tell. */
  equals(other: ItemIdList): boolean {
    return Buffer.compare(this.#bytes, requireList(other).#bytes) === 0;
  }

  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return `ItemIdList(${this.length} items, ${this.#bytes.length} bytes)`;
  }
}

function requireList(value: unknown): ItemIdList {
  if (value instanceof ItemIdList) return value;
  throw wrongType('an ItemIdList', value);
}

function readList(pointer: number): ItemIdList | null {
  // Not the empty list, even where NULL is not expected: that would aim the program at the desktop.
  if (pointer === 0) return null;
  let end = 0;
  for (let size = readU16(pointer); size >= COUNT_SIZE; size = readU16(pointer + end)) end += size;
  return new ItemIdList((unshared = readBytes(pointer, end + COUNT_SIZE)));
}

function lend(at: number, value: unknown): true | undefined {
  const bytes = value instanceof ItemIdList ? bytesOf(value) : undefined;
  if (!bytes || bytes.length > MAX_FRAME_BLOCK) return undefined;
  const start = pushFrame(bytes.length);
  frameBytes.set(bytes, start);
  storeAddress(at, addressOf(start));
  return true;
}

export function itemIdListCodec(nullable: boolean | undefined): Codec {
  const codec: Codec = {
    size: POINTER_SIZE,
    read: (address) => readList(readAddress(address)),
    write(address, value) {
      if (value === null && nullable) return;
      const bytes = bytesOf(requireList(value));
      const pointer = allocateUncleared(bytes.length);
      writeBytes(pointer, bytes);
      writeAddress(address, pointer);
    },
    free: (address) => free(takeAddress(address)),
  };
  return withStages(codec, { isSimple: true, lend, load: (at) => readList(loadAddress(at)) });
}
