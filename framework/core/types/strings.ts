import { check, ComError } from '../../ground/errors/com-error.js';
import { HResult } from '../../ground/errors/hresult.js';
import { outOfRange, wrongType } from '../../ground/errors/value-error.js';
import { addressOf, frameI32, pushFrame, Text } from '../../ground/host/frame.js';
import { host } from '../../ground/host/host.js';
import {
  clearAddress,
  loadAddress,
  readAddress,
  readU32,
  storeAddress,
  takeAddress,
  write8,
  writeAddress,
  writeBytes,
} from '../../ground/memory/access.js';
import { allocateUncleared, free, MAX_FRAME_BLOCK, withScratch } from '../../ground/memory/allocation.js';
import { rawFunction } from '../../ground/memory/raw-call.js';
import { type FixedStringType, POINTER_SIZE, type StringType } from '../../model/index.js';
import type { Codec } from './codec.js';
import { type Stages, withStages } from './stages.js';
import * as text from '../../ground/memory/text.js';

const WindowsCreateString = rawFunction('combase', 'WindowsCreateString');
const WindowsDeleteString = rawFunction('combase', 'WindowsDeleteString');
const WindowsGetStringRawBuffer = rawFunction('combase', 'WindowsGetStringRawBuffer', 'address');

/** NUL-terminated text in one of the two encodings. */
interface Encoding {
  readonly read: (address: number, limit?: number) => string;
  /** Checks a value, and gives its length without the NUL and a way to write it with one. */
  readonly prepare: (value: unknown) => { readonly length: number; readonly writeTo: (address: number) => void };
}

function requireTerminable(value: unknown): string {
  if (typeof value !== 'string') throw wrongType('a string', value);
  const index = value.indexOf('\0');
  if (index >= 0) throw outOfRange(`the string has a NUL at index ${index}, which would cut it short`);
  return value;
}

const WIDE: Encoding = {
  read: text.readWide,
  prepare(value) {
    const checked = requireTerminable(value);
    return { length: checked.length, writeTo: (address) => text.writeWide(address, checked) };
  },
};

const ANSI: Encoding = {
  read: text.readAnsi,
  prepare(value) {
    const bytes = text.encodeCodePage(requireTerminable(value), text.CP_ACP);
    if (!bytes) throw outOfRange("the string has characters that the system's code page lacks");
    return {
      length: bytes.length,
      writeTo(address) {
        writeBytes(address, bytes);
        write8(address + bytes.length, 0);
      },
    };
  },
};

interface StringKind {
  readonly create: (value: string) => number;
  readonly read: (pointer: number) => string;
  readonly destroy: (pointer: number) => void;
  /** Reads and destroys in one step, where that saves a call to the host. */
  readonly take?: (pointer: number) => string;
  /** NULL is the empty string, so every callee takes it. */
  readonly nullIsEmpty: boolean;
}

function allocateAnsi(value: string): number {
  const { length, writeTo } = ANSI.prepare(value);
  const pointer = allocateUncleared(length + 1);
  writeTo(pointer);
  return pointer;
}

const KINDS: Record<StringType['kind'], StringKind> = {
  bstr: {
    create: text.allocateBstr,
    read: text.readBstr,
    destroy: text.freeBstr,
    take: text.takeBstr,
    nullIsEmpty: true,
  },
  wstr: {
    create: (value) => text.allocateWide(requireTerminable(value)),
    read: text.readWide,
    destroy: free,
    take: text.takeWide,
    nullIsEmpty: false,
  },
  str: { create: allocateAnsi, read: text.readAnsi, destroy: free, nullIsEmpty: false },
  hstring: {
    create: (value) =>
      withScratch(POINTER_SIZE + 2 * value.length + 2, (result) => {
        text.writeWide(result + POINTER_SIZE, value);
        check(WindowsCreateString(result + POINTER_SIZE, value.length, result), 'WindowsCreateString');
        return readAddress(result);
      }),
    read: (pointer) =>
      withScratch(4, (length) => host().readString(WindowsGetStringRawBuffer(pointer, length), readU32(length))),
    destroy: WindowsDeleteString,
    nullIsEmpty: true,
  },
};

const MAX_LENT_TEXT = MAX_FRAME_BLOCK / 2;

/** Makes room for text as a BSTR lies, which a callee that only reads it may take for one, or for an LPWSTR. */
function lentText(isTerminated: boolean): Partial<Stages> {
  const forbidsNul = Number(isTerminated);
  return {
    lend(at, value) {
      if (typeof value !== 'string' || value.length > MAX_LENT_TEXT) return undefined;
      const room = pushFrame(Text.characters + 2 * value.length + 2);
      frameI32[(room + Text.forbidsNul) >> 2] = forbidsNul;
      frameI32[(room + Text.byteLength) >> 2] = 2 * value.length;
      storeAddress(at, addressOf(room + Text.characters));
      return room;
    },
    checkText: isTerminated ? requireTerminable : () => {},
  };
}

const LENT: Partial<Record<StringType['kind'], Partial<Stages>>> = { bstr: lentText(false), wstr: lentText(true) };

export function stringCodec({ kind, nullable }: StringType): Codec {
  const { create, read, destroy, take, nullIsEmpty } = KINDS[kind];
  const absent = nullable ? null : '';
  const valueAt = (pointer: number): string | null => (pointer === 0 ? absent : read(pointer));
  const pointerFor = (value: unknown): number => {
    if (typeof value === 'string') return create(value);
    if (value === null && (nullable || nullIsEmpty)) return 0;
    throw wrongType('a string', value);
  };
  const codec: Codec = {
    size: POINTER_SIZE,
    read: (address) => valueAt(readAddress(address)),
    write: (address, value) => writeAddress(address, pointerFor(value)),
    free(address) {
      const pointer = takeAddress(address);
      if (pointer !== 0) destroy(pointer);
    },
  };
  return withStages(codec, {
    isSimple: true,
    ...LENT[kind],
    load: (at) => valueAt(loadAddress(at)),
    store: (at, value) => storeAddress(at, pointerFor(value)),
    ...(take && {
      take(at) {
        const pointer = loadAddress(at);
        clearAddress(at);
        return pointer === 0 ? absent : take(pointer);
      },
    }),
  });
}

/** Reads text in place, with room for `capacity` characters counting the NUL. */
export function readInlineString(address: number, capacity: number, ansi: boolean | undefined): string {
  return capacity === 0 ? '' : (ansi ? ANSI : WIDE).read(address, capacity);
}

/** Writes the same. `isCallersBuffer` says that too little room is the native caller's to mend. */
export function writeInlineString(
  address: number,
  value: unknown,
  capacity: number,
  ansi: boolean | undefined,
  isCallersBuffer: boolean,
): void {
  const { length, writeTo } = (ansi ? ANSI : WIDE).prepare(value);
  if (length < capacity) return writeTo(address);
  if (length === 0) return;
  const problem = `the string needs room for ${length + 1} characters with its NUL, and there is room for ${capacity}`;
  throw isCallersBuffer ? new ComError(HResult.ERROR_INSUFFICIENT_BUFFER, problem) : outOfRange(problem);
}

export function fixedStringCodec({ length, ansi }: FixedStringType): Codec {
  return {
    size: length * (ansi ? 1 : 2),
    read: (address) => readInlineString(address, length, ansi),
    write: (address, value) => writeInlineString(address, value, length, ansi, false),
  };
}
