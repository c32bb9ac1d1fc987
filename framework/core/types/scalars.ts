import { iidOf, interfaceWithIid, isInterfaceType } from '../../ground/declarations/interface-type.js';
import { outOfRange, wrongType } from '../../ground/errors/value-error.js';
import { frameI64, frameU64, frameView } from '../../ground/host/frame.js';
import { KnownGuid, knownGuid, loadGuid } from '../../ground/memory/frame-guids.js';
import type { EnumType } from '../../model/index.js';
import type { Codec, VectorConstructor } from './codec.js';
import { flatCodec, stagesOf } from './stages.js';

type Load<Value> = (at: number) => Value;
type Store<Value> = (at: number, value: Value) => void;

const loads = {
  i8: (at: number) => frameView.getInt8(at),
  u8: (at: number) => frameView.getUint8(at),
  i16: (at: number) => frameView.getInt16(at, true),
  u16: (at: number) => frameView.getUint16(at, true),
  i32: (at: number) => frameView.getInt32(at, true),
  u32: (at: number) => frameView.getUint32(at, true),
  // V8 inlines a typed array's 64-bit access, and not a DataView's. Only a packed struct needs the second.
  i64: (at: number) => (at & 7 ? frameView.getBigInt64(at, true) : frameI64[at >> 3]),
  u64: (at: number) => (at & 7 ? frameView.getBigUint64(at, true) : frameU64[at >> 3]),
  f32: (at: number) => frameView.getFloat32(at, true),
  f64: (at: number) => frameView.getFloat64(at, true),
};

// Integers are stored modulo their width, so one function serves signed and unsigned.
const stores = {
  1: (at: number, value: number) => frameView.setInt8(at, value),
  2: (at: number, value: number) => frameView.setInt16(at, value, true),
  4: (at: number, value: number) => frameView.setInt32(at, value, true),
  8: (at: number, value: bigint) =>
    at & 7 ? frameView.setBigInt64(at, value, true) : void (frameI64[at >> 3] = value),
  f32: (at: number, value: number) => frameView.setFloat32(at, value, true),
  f64: (at: number, value: number) => frameView.setFloat64(at, value, true),
};

function notInteger(value: unknown, min: number | bigint, max: number | bigint): Error {
  if (typeof value !== 'number' && typeof value !== typeof min) return wrongType(`a ${typeof min}`, value);
  if (typeof min === 'bigint' && typeof value === 'number' && !Number.isSafeInteger(value)) {
    return outOfRange(`${value} is not an integer that a number holds exactly; pass a bigint`);
  }
  return outOfRange(`${value} is not an integer from ${min} to ${max}`);
}

function integer(size: 1 | 2 | 4, min: number, max: number, load: Load<number>, vector?: VectorConstructor): Codec {
  const write = stores[size];
  const store: Store<unknown> = (at, value) => {
    if (typeof value === 'number' && value >= min && value <= max && Number.isInteger(value)) write(at, value);
    else throw notInteger(value, min, max);
  };
  return flatCodec(size, load, store, vector);
}

// The commonest two have stores of their own, which are half the size, so V8 inlines more of them.

function storeI32(at: number, value: unknown): void {
  if (typeof value !== 'number' || (value | 0) !== value) throw notInteger(value, -0x80000000, 0x7fffffff);
  frameView.setInt32(at, value, true);
}

function storeU32(at: number, value: unknown): void {
  if (typeof value !== 'number' || value >>> 0 !== value) throw notInteger(value, 0, 0xffffffff);
  frameView.setInt32(at, value, true);
}

const I64_MIN = -(2n ** 63n);

/** Stores 64 bits that may be signed, unsigned or either. */
function wideStore(signed: boolean, unsigned: boolean): Store<unknown> {
  const [write, writeHalf] = [stores[8], stores[4]];
  const [min, max] = [signed ? I64_MIN : 0n, (unsigned ? 2n ** 64n : 2n ** 63n) - 1n];
  return (at, value) => {
    if (typeof value === 'bigint') {
      if ((unsigned && BigInt.asUintN(64, value) === value) || (signed && BigInt.asIntN(64, value) === value)) {
        return write(at, value);
      }
    } else if (typeof value === 'number' && Number.isSafeInteger(value) && (signed || value >= 0)) {
      writeHalf(at, value);
      return writeHalf(at + 4, Math.floor(value / 2 ** 32));
    }
    throw notInteger(value, min, max);
  };
}

function boolean(size: 1 | 2 | 4, truth: number, load: Load<number>): Codec {
  const write = stores[size];
  const store: Store<unknown> = (at, value) => {
    if (typeof value !== 'boolean') throw wrongType('a boolean', value);
    write(at, value ? truth : 0);
  };
  return flatCodec(size, (at) => load(at) !== 0, store);
}

function float(size: 4 | 8, load: Load<number>, write: Store<number>, vector: VectorConstructor): Codec {
  const store: Store<unknown> = (at, value) => {
    if (typeof value !== 'number') throw wrongType('a number', value);
    if (size === 4 && !Number.isFinite(Math.fround(value)) && Number.isFinite(value)) {
      throw outOfRange(`${value} is too large for a 32-bit float`);
    }
    write(at, value);
  };
  return flatCodec(size, load, store, vector);
}

// A handle or an address is a bit pattern, so either sign may be written: INVALID_HANDLE_VALUE is -1.
function bitPattern(takesNumbers: boolean): Codec {
  const write = wideStore(true, true);
  return flatCodec(8, loads.u64, (at, value) => {
    if (typeof value === 'bigint' || (takesNumbers && value !== null)) write(at, value);
    else if (value === null) write(at, 0);
    else throw wrongType('an address, as a bigint or null', value);
  });
}

export const SCALAR_CODECS = {
  i8: integer(1, -128, 127, loads.i8, Int8Array),
  u8: integer(1, 0, 255, loads.u8, Uint8Array),
  i16: integer(2, -32768, 32767, loads.i16, Int16Array),
  u16: integer(2, 0, 65535, loads.u16, Uint16Array),
  i32: flatCodec(4, loads.i32, storeI32, Int32Array),
  u32: flatCodec(4, loads.u32, storeU32, Uint32Array),
  hresult: integer(4, -(2 ** 31), 2 ** 32 - 1, loads.u32),
  i64: flatCodec(8, loads.i64, wideStore(true, false), BigInt64Array),
  u64: flatCodec(8, loads.u64, wideStore(false, true), BigUint64Array),
  isize: flatCodec(8, loads.i64, wideStore(true, false)),
  usize: flatCodec(8, loads.u64, wideStore(false, true)),
  bool: boolean(4, 1, loads.i32),
  bool8: boolean(1, 1, loads.u8),
  variantBool: boolean(2, -1, loads.i16),
  handle: bitPattern(true),
  address: bitPattern(false),
  f32: float(4, loads.f32, stores.f32, Float32Array),
  f64: float(8, loads.f64, stores.f64, Float64Array),
  guid: flatCodec(16, loadGuid, (at, value) => {
    const guid = knownGuid(value);
    if (guid === undefined) throw wrongType('a GUID', value);
    guid.store(at);
  }),
} satisfies Record<string, Codec>;

/** Members are often flags, and JavaScript's `|` gives signed results, so a 32-bit enum takes either sign. */
export function enumCodec({ base }: EnumType): Codec {
  const { size } = SCALAR_CODECS[base];
  const load = stagesOf(SCALAR_CODECS[base]).load as Load<unknown>;
  const store = stagesOf(SCALAR_CODECS[size === 4 ? 'hresult' : base]).store as Store<unknown>;
  return flatCodec(size, size === 8 ? (at) => Number(load(at)) : load, store);
}

// Finding a class's model takes a few look-ups, and a program asks for the same interface again and again.
const iids = new WeakMap<object, KnownGuid>();

/** The IID that a `REFIID` points at. */
export const iidCodec: Codec = flatCodec(
  16,
  (at) => interfaceWithIid(loadGuid(at)),
  (at, value) => {
    let iid = iids.get(value as object);
    if (!iid) {
      if (!isInterfaceType(value)) throw wrongType('an interface class', value);
      iids.set(value, (iid = new KnownGuid(iidOf(value))));
    }
    iid.store(at);
  },
);
