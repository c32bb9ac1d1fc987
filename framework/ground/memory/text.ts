// Strings in native memory. UTF-16 passes through unchanged, lone surrogates included.
import { frameF64, frameI32, TRANSFER_ADDRESS, TRANSFER_SIZE } from '../host/frame.js';
import { host } from '../host/host.js';
import { readBytes, writeBytes } from './access.js';
import { withScratch } from './allocation.js';
import { rawFunction } from './raw-call.js';

const MultiByteToWideChar = rawFunction('kernel32', 'MultiByteToWideChar');
const WideCharToMultiByte = rawFunction('kernel32', 'WideCharToMultiByte');

const NO_LIMIT = 2 ** 31 - 1;

/** The system's code page. */
export const CP_ACP = 0;

/** Writes the text and a NUL: `2 * (text.length + 1)` bytes. */
export function writeWide(address: number, text: string): void {
  const { writeString } = host();
  frameF64[TRANSFER_ADDRESS] = address;
  frameI32[TRANSFER_SIZE] = text.length + 1;
  writeString(text);
}

/** Reads up to a NUL, and never more than `limit` characters. */
export function readWide(address: number, limit = NO_LIMIT): string {
  frameF64[TRANSFER_ADDRESS] = address;
  frameI32[TRANSFER_SIZE] = limit;
  return host().readWide();
}

/** Reads up to a NUL, and gives the memory back to the task allocator. */
export function takeWide(address: number): string {
  frameF64[TRANSFER_ADDRESS] = address;
  return host().takeWide();
}

function allocated({ length }: string): number {
  const address = frameF64[TRANSFER_ADDRESS];
  if (address === 0) throw new RangeError(`could not allocate a string of ${length} characters`);
  return address;
}

/** A copy with a NUL, from the task allocator. */
export function allocateWide(text: string): number {
  frameI32[TRANSFER_SIZE] = text.length;
  host().allocateWide(text);
  return allocated(text);
}

export function allocateBstr(text: string): number {
  frameI32[TRANSFER_SIZE] = text.length;
  host().allocateBstr(text);
  return allocated(text);
}

/** NULL reads as the empty string. */
export function readBstr(address: number): string {
  frameF64[TRANSFER_ADDRESS] = address;
  return host().readBstr();
}

/** Reads a BSTR, and frees it. */
export function takeBstr(address: number): string {
  frameF64[TRANSFER_ADDRESS] = address;
  return host().takeBstr();
}

export function freeBstr(address: number): void {
  frameF64[TRANSFER_ADDRESS] = address;
  if (address !== 0) host().freeBstr();
}

export function decodeCodePage(bytes: Uint8Array, codePage: number): string {
  if (bytes.length === 0) return '';
  return withScratch(bytes.length, (source) => {
    writeBytes(source, bytes);
    const length = MultiByteToWideChar(codePage, 0, source, bytes.length, 0, 0);
    if (length === 0) throw new RangeError(`this system cannot convert from code page ${codePage}`);
    return withScratch(2 * length, (target) =>
      host().readString(target, MultiByteToWideChar(codePage, 0, source, bytes.length, target, length)),
    );
  });
}

/** The text in a code page, with no NUL; `undefined` if the code page cannot hold it exactly. */
export function encodeCodePage(text: string, codePage: number): Uint8Array | undefined {
  if (text.length === 0) return new Uint8Array(0);
  const bytes = withScratch(2 * text.length + 2, (source) => {
    writeWide(source, text);
    const size = WideCharToMultiByte(codePage, 0, source, text.length, 0, 0, 0, 0);
    if (size === 0) throw new RangeError(`this system cannot convert to code page ${codePage}`);
    return withScratch(size, (target) =>
      readBytes(target, WideCharToMultiByte(codePage, 0, source, text.length, target, size, 0, 0)),
    );
  });
  // Windows substitutes look-alikes without saying so, and its flags against that differ by code page.
  return decodeCodePage(bytes, codePage) === text ? bytes : undefined;
}

/** Reads text in the system's code page up to a NUL, and never more than `limit` bytes. */
export function readAnsi(address: number, limit = NO_LIMIT): string {
  return decodeCodePage(readBytes(address, host().terminatedLength(address, 1, limit)), CP_ACP);
}
