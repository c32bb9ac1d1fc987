// The memory that JavaScript and the host share: a header, then a stack of call records.
// native-host/addon/frame.h has the same layout. Offsets are in bytes.

export const FRAME_SIZE = 1 << 20;
export const HEADER_SIZE = 64;

/** Allocated here, because Electron forbids external ArrayBuffers. */
export const frame = new ArrayBuffer(FRAME_SIZE);
export const frameView = new DataView(frame);
export const frameBytes = new Uint8Array(frame);
export const frameI32 = new Int32Array(frame);
export const frameI64 = new BigInt64Array(frame);
export const frameU64 = new BigUint64Array(frame);
export const frameF64 = new Float64Array(frame);

// Indexes into frameI32.
export const TOP = 0;
export const REQUEST = 1;
export const HAS_RELEASED = 2;
export const INCOMING_DEPTH = 3;
export const TRANSFER_SIZE = 6;
export const BUSY_TIMEOUT = 7;
/** The offset of the innermost incoming call's record, or 0. */
export const CURRENT = 8;
/** Where the room is for each of a call's strings, or 0. */
export const TEXTS = 9;
export const MAX_TEXTS = 7;
/** An index into frameF64. */
export const TRANSFER_ADDRESS = 2;

export const Outgoing = {
  target: 0,
  slot: 8,
  argumentCount: 12,
  flags: 14,
  result: 16,
  lastError: 24,
  arguments: 32,
  /** The slot of a plain function. */
  FUNCTION: -1,
  FLOAT_RESULT: 1,
  FLOAT_FIRST_ARGUMENT: 2,
  HRESULT: 4,
  LAST_ERROR: 8,
} as const;

/** The room for a string that a call lends. */
export const Text = { forbidsNul: 0, byteLength: 4, characters: 8 } as const;

export const Incoming = {
  objectId: 0,
  handlerId: 4,
  partner: 8,
  canWait: 12,
  status: 14,
  result: 16,
  argumentCount: 24,
  /** After the arguments come this many pairs of words: where an output lies, and `size << 8 | argument`. */
  storeCount: 26,
  /** JavaScript's own: which context the call has, counting from 1. */
  context: 28,
  arguments: 32,
  DONE: 1,
  PENDING: 2,
} as const;

/** The highest offset that a record may end at. Past it is room for an argument list, or for a copy on its way. */
export const FRAME_LIMIT = FRAME_SIZE - 8192;

frameI32[TOP] = HEADER_SIZE;

// A property that is set only once is a constant to V8, where a variable is not.
const place = {} as { address: number };

/** Says where the frame lies, which only the host can tell. Until then, no address is inside it. */
export function placeFrame(address: number): void {
  place.address = address;
}

export const addressOf = (at: number): number => place.address + at;
export const offsetOf = (address: number): number => address - place.address;

export function nestedTooDeeply(): RangeError {
  return new RangeError('COM calls are nested too deeply');
}

/** Takes `size` bytes from the stack, and gives their offset. Restore `frameI32[TOP]` to give them back. */
export function pushFrame(size: number): number {
  const offset = (frameI32[TOP] + 15) & ~15;
  const end = offset + ((size + 7) & ~7);
  if (end > FRAME_LIMIT) throw nestedTooDeeply();
  frameI32[TOP] = end;
  return offset;
}

/** Zeroes whole words, from an offset that is a multiple of 8. */
export function clearFrame(at: number, size: number): void {
  // For a few words, calling `fill` costs more than the loop.
  if (size > 512) frameBytes.fill(0, at, at + size);
  else for (let word = at >> 3, end = (at + size + 7) >> 3; word < end; word++) frameF64[word] = 0;
}

/** As `pushFrame`, with the bytes zeroed. */
export function pushClearFrame(size: number): number {
  const at = pushFrame(size);
  clearFrame(at, size);
  return at;
}
