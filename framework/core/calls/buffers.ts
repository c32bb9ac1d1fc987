// Parameters whose memory is not part of the call's record: counted arrays, text buffers, and very large values.
import { outOfRange } from '../../ground/errors/value-error.js';
import { addressOf, frame, pushClearFrame, pushFrame } from '../../ground/host/frame.js';
import { isInFrame, storeAddress } from '../../ground/memory/access.js';
import { allocate, free, MAX_FRAME_BLOCK } from '../../ground/memory/allocation.js';
import type { ArrayType, StringBufferType } from '../../model/index.js';
import { countOf, freeElements, readElements, requireElements, writeElements } from '../types/arrays.js';
import type { Codec, Context, VectorConstructor } from '../types/codec.js';
import { readInlineString, writeInlineString } from '../types/strings.js';

/** As a codec, for `capacity` elements. `length` is the value of the sibling that says how many are in use. */
export interface BufferCodec {
  readonly elementSize: number;
  readonly read: (address: number, context: Context, capacity: number, length: unknown) => unknown;
  /** `isReply` says that the memory is a native caller's, which an implementation is filling. */
  readonly write: (
    address: number,
    value: unknown,
    context: Context,
    capacity: number,
    length: unknown,
    isReply: boolean,
  ) => void;
  /** As the stage of that name: it puts an input in the frame, and its address at `at`. */
  readonly lend?: (at: number, value: unknown, capacity: number) => true | undefined;
  readonly free?: (address: number, context: Context, capacity: number, length: unknown) => void;
}

function vectorLender(vector: VectorConstructor): BufferCodec['lend'] {
  const elements = new vector(frame) as Uint8Array;
  const shift = Math.log2(vector.BYTES_PER_ELEMENT);
  return (at, value, capacity) => {
    if (!(value instanceof vector) || value.length !== capacity || capacity > MAX_FRAME_BLOCK >> shift)
      return undefined;
    const start = pushFrame(capacity << shift);
    elements.set(value as Uint8Array, start >> shift);
    storeAddress(at, addressOf(start));
    return true;
  };
}

export function elementsBuffer(element: Codec, { sizeIs, lengthIs }: ArrayType, isInput: boolean): BufferCodec {
  const extent = lengthIs ?? sizeIs;
  // A callee may have changed the `sizeIs`, to say how much it wrote or how much it needs.
  const lengthWithin = (capacity: number, sibling: unknown): number => {
    const length = countOf(extent, sibling);
    if (length <= capacity) return length;
    if (extent === sizeIs) return capacity;
    throw outOfRange(`its length is ${length}, but it has room for ${capacity} elements`);
  };
  return {
    elementSize: element.size,
    lend: isInput && element.vector && extent === sizeIs ? vectorLender(element.vector) : undefined,
    read: (address, context, capacity, length) =>
      readElements(element, address, lengthWithin(capacity, length), context),
    write(address, value, context, capacity, length, isReply) {
      const values = requireElements(value);
      let count = lengthWithin(capacity, length);
      if (values.length > capacity && (isReply || (isInput && typeof sizeIs === 'number'))) {
        throw outOfRange(
          isReply
            ? `it has ${values.length} elements, but the caller has room for ${capacity}`
            : `expected ${count} elements, but got ${values.length}`,
        );
      }
      if (isReply && lengthIs === undefined) count = Math.min(count, values.length);
      writeElements(element, address, values, count, context);
    },
    free:
      element.free &&
      ((address, context, capacity, length) =>
        freeElements(element, address, Math.min(Number(length ?? capacity), capacity), context)),
  };
}

export function textBuffer({ ansi }: StringBufferType): BufferCodec {
  return {
    elementSize: ansi ? 1 : 2,
    read: (address, _, capacity) => readInlineString(address, capacity, ansi),
    write: (address, value, _context, capacity, _length, isReply) =>
      writeInlineString(address, value, capacity, ansi, isReply),
  };
}

/** One value that is too large for the frame. */
export function largeBuffer({ size, read, write, free }: Codec): BufferCodec {
  return { elementSize: size, read, write, free };
}

/** Zeroed memory for one call: in the frame if it is small. */
export function reserve(size: number): number {
  return size > MAX_FRAME_BLOCK ? allocate(size) : addressOf(pushClearFrame(size));
}

export function unreserve(address: number): void {
  if (!isInFrame(address)) free(address);
}

/** An implied count, from one more of the arrays that it measures. */
export function measure(known: number | undefined, array: unknown, count: string): number | undefined {
  if (array === undefined || array === null) return known;
  const { length } = requireElements(array);
  if (known === undefined || known === length) return length;
  throw outOfRange(`it has ${length} elements, but '${count}' also counts an array of ${known}`);
}
