// Reads and writes at native addresses. Inside the frame that is direct; elsewhere it costs one call to the host.
import { guidToBytes } from '../../model/index.js';
import {
  addressOf,
  clearFrame,
  FRAME_SIZE,
  frameBytes,
  frameF64,
  frameI32,
  frameView,
  offsetOf,
  REQUEST,
  TOP,
  TRANSFER_ADDRESS,
  TRANSFER_SIZE,
} from '../host/frame.js';
import { host } from '../host/host.js';
import { loadGuid } from './frame-guids.js';

const HIGH_WORD = 2 ** 32;

/** Up to this size, a copy through the frame is faster than showing the host a typed array. */
const MAX_TRANSFER = 4096;

export function isInFrame(address: number): boolean {
  const offset = offsetOf(address);
  return offset >= 0 && offset < FRAME_SIZE;
}

/** Where in the frame up to 4 KiB at an address can be read, until the next access or call. */
export function fetch(address: number, size: number): number {
  if (isInFrame(address)) return offsetOf(address) | 0;
  const at = (frameI32[TOP] + 15) & ~15;
  frameF64[TRANSFER_ADDRESS] = address;
  frameI32[TRANSFER_SIZE] = size;
  frameI32[REQUEST] = at;
  host().peek();
  return at;
}

/** Where in the frame to put up to 4 KiB for an address, straight before `deliver`. */
export function stage(address: number): number {
  return isInFrame(address) ? offsetOf(address) | 0 : (frameI32[TOP] + 15) & ~15;
}

/** Copies bytes of the frame to an address, unless that is where they are. */
export function deliver(at: number, address: number, size: number): void {
  if (address === addressOf(at)) return;
  frameF64[TRANSFER_ADDRESS] = address;
  frameI32[TRANSFER_SIZE] = size;
  frameI32[REQUEST] = at;
  host().poke();
}

export const readI8 = (address: number): number => frameView.getInt8(fetch(address, 1));
export const readU8 = (address: number): number => frameView.getUint8(fetch(address, 1));
export const readI16 = (address: number): number => frameView.getInt16(fetch(address, 2), true);
export const readU16 = (address: number): number => frameView.getUint16(fetch(address, 2), true);
export const readI32 = (address: number): number => frameView.getInt32(fetch(address, 4), true);
export const readU32 = (address: number): number => frameView.getUint32(fetch(address, 4), true);
export const readI64 = (address: number): bigint => frameView.getBigInt64(fetch(address, 8), true);
export const readU64 = (address: number): bigint => frameView.getBigUint64(fetch(address, 8), true);
export const readF32 = (address: number): number => frameView.getFloat32(fetch(address, 4), true);
export const readF64 = (address: number): number => frameView.getFloat64(fetch(address, 8), true);

/** The address that lies at an offset in the frame. */
export function loadAddress(at: number): number {
  return frameView.getUint32(at, true) + frameView.getInt32(at + 4, true) * HIGH_WORD;
}

/** Stores an address, or any safe integer, as 64 bits at an offset in the frame. */
export function storeAddress(at: number, value: number): void {
  frameView.setInt32(at, value, true);
  frameView.setInt32(at + 4, Math.floor(value / HIGH_WORD), true);
}

export function clearAddress(at: number): void {
  frameView.setFloat64(at, 0, true);
}

export const readAddress = (address: number): number => loadAddress(fetch(address, 8));

// Integers are written modulo their width, so one function serves signed and unsigned.

export function write8(address: number, value: number): void {
  const offset = stage(address);
  frameView.setInt8(offset, value);
  deliver(offset, address, 1);
}

export function write16(address: number, value: number): void {
  const offset = stage(address);
  frameView.setInt16(offset, value, true);
  deliver(offset, address, 2);
}

export function write32(address: number, value: number): void {
  const offset = stage(address);
  frameView.setInt32(offset, value, true);
  deliver(offset, address, 4);
}

export function write64(address: number, value: bigint): void {
  const offset = stage(address);
  frameView.setBigInt64(offset, value, true);
  deliver(offset, address, 8);
}

export function writeF32(address: number, value: number): void {
  const offset = stage(address);
  frameView.setFloat32(offset, value, true);
  deliver(offset, address, 4);
}

export function writeF64(address: number, value: number): void {
  const offset = stage(address);
  frameView.setFloat64(offset, value, true);
  deliver(offset, address, 8);
}

/** Writes an address, or any safe integer, as 64 bits. */
export function writeAddress(address: number, value: number): void {
  const offset = stage(address);
  storeAddress(offset, value);
  deliver(offset, address, 8);
}

/** Reads a pointer and leaves NULL in its place, as the first step of freeing it. */
export function takeAddress(address: number): number {
  const value = readAddress(address);
  if (value !== 0) writeAddress(address, 0);
  return value;
}

/** A copy of native bytes. */
export function readBytes(address: number, size: number): Uint8Array<ArrayBuffer> {
  if (size <= MAX_TRANSFER) {
    const at = fetch(address, size);
    return frameBytes.slice(at, at + size);
  }
  // Not zeroed first, since every byte is about to be written.
  const bytes = new Uint8Array(Buffer.allocUnsafeSlow(size).buffer);
  host().copyFromNative(address, bytes);
  return bytes;
}

export function writeBytes(address: number, source: ArrayBufferView): void {
  const bytes =
    source instanceof Uint8Array ? source : new Uint8Array(source.buffer, source.byteOffset, source.byteLength);
  if (bytes.length > MAX_TRANSFER) return host().copyToNative(address, bytes);
  if (bytes.length === 0) return;
  const at = stage(address);
  frameBytes.set(bytes, at);
  deliver(at, address, bytes.length);
}

export function copyMemory(target: number, source: number, size: number): void {
  if (size > MAX_TRANSFER) writeBytes(target, readBytes(source, size));
  else deliver(fetch(source, size), target, size);
}

export function zeroMemory(address: number, size: number): void {
  if (size > MAX_TRANSFER || isInFrame(address)) return host().zero(address, size);
  const at = stage(address);
  clearFrame(at, size);
  deliver(at, address, size);
}

export function readGuid(address: number): string {
  return loadGuid(fetch(address, 16));
}

export function writeGuid(address: number, guid: string): void {
  writeBytes(address, bytesOfGuid(guid));
}

const knownGuids = new Map<string, Uint8Array>();
const MAX_KNOWN_GUIDS = 4096;

/** The bytes of a normalized GUID. Programs use the same few again and again, so they are kept; do not change them. */
export function bytesOfGuid(guid: string): Uint8Array {
  let bytes = knownGuids.get(guid);
  if (!bytes) {
    if (knownGuids.size >= MAX_KNOWN_GUIDS) knownGuids.clear();
    knownGuids.set(guid, (bytes = guidToBytes(guid)));
  }
  return bytes;
}
