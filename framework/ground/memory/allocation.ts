import { addressOf, frameF64, frameI32, pushClearFrame, TOP, TRANSFER_ADDRESS } from '../host/frame.js';
import { host } from '../host/host.js';
import { zeroMemory } from './access.js';

/** Anything larger comes from the heap, so that deep calls do not run out of frame. */
export const MAX_FRAME_BLOCK = 4096;

/** Memory from COM's task allocator, not cleared. */
export function allocateUncleared(size: number): number {
  frameF64[TRANSFER_ADDRESS] = Number.isSafeInteger(size) && size >= 0 ? size : Number.MAX_SAFE_INTEGER;
  host().allocate();
  const address = frameF64[TRANSFER_ADDRESS];
  if (address === 0) throw new RangeError(`could not allocate ${size} bytes`);
  return address;
}

/** Zeroed memory from COM's task allocator. */
export function allocate(size: number): number {
  const address = allocateUncleared(size);
  zeroMemory(address, size);
  return address;
}

export function free(address: number): void {
  frameF64[TRANSFER_ADDRESS] = address;
  if (address !== 0) host().free();
}

/** Zeroed temporary memory, all given back at once. Scratches in the frame must be released in reverse order. */
export class Scratch {
  readonly #top = frameI32[TOP];
  #blocks: number[] | undefined;

  /** Memory that must outlive the current turn of the event loop cannot be in the frame. */
  constructor(private readonly place: 'frame' | 'heap' = 'frame') {
    host();
  }

  allocate(size: number): number {
    if (this.place === 'heap' || size > MAX_FRAME_BLOCK) {
      const block = allocate(size);
      (this.#blocks ??= []).push(block);
      return block;
    }
    return addressOf(pushClearFrame(size));
  }

  release(): void {
    if (this.place === 'frame') frameI32[TOP] = this.#top;
    this.#blocks?.splice(0).forEach(free);
  }
}

/** Runs `use` with `size` zeroed bytes, which last until it returns. */
export function withScratch<Result>(size: number, use: (address: number) => Result): Result {
  const scratch = new Scratch();
  try {
    return use(scratch.allocate(size));
  } finally {
    scratch.release();
  }
}
