import { loadBuiltIn } from './built-in.js';

const GUID_PATTERN = /^[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}$/;

// Where each byte of a GUID in memory stands in its text: the first three groups are little-endian.
const DIGIT_OFFSETS = [6, 4, 2, 0, 11, 9, 16, 14, 19, 21, 24, 26, 28, 30, 32, 34];

export const NULL_GUID = '00000000-0000-0000-0000-000000000000';

/** The GUID in lower case with no braces, or `undefined` if the value is not one. */
export function normalizeGuid(value: unknown): string | undefined {
  if (typeof value !== 'string') return undefined;
  const bare = (value.startsWith('{') && value.endsWith('}') ? value.slice(1, -1) : value).toLowerCase();
  return GUID_PATTERN.test(bare) ? bare : undefined;
}

/** The form that the registry uses: upper case, in braces. */
export function bracedGuid(guid: string): string {
  return `{${guid.toUpperCase()}}`;
}

/** The 16 bytes of a normalized GUID, as they lie in memory. */
export function guidToBytes(guid: string): Uint8Array {
  const bytes = new Uint8Array(16);
  DIGIT_OFFSETS.forEach((offset, index) => (bytes[index] = parseInt(guid.slice(offset, offset + 2), 16)));
  return bytes;
}

export function guidFromBytes(bytes: Uint8Array): string {
  const hex = (...indexes: number[]): string =>
    indexes.map((index) => (bytes[index] ?? 0).toString(16).padStart(2, '0')).join('');
  return `${hex(3, 2, 1, 0)}-${hex(5, 4)}-${hex(7, 6)}-${hex(8, 9)}-${hex(10, 11, 12, 13, 14, 15)}`;
}

/** A name-based GUID (RFC 4122, version 5). */
export function deriveGuid(namespace: string, name: string): string {
  const { createHash } = loadBuiltIn('node:crypto');
  const hash = createHash('sha1')
    .update(Buffer.from(namespace.replaceAll('-', ''), 'hex'))
    .update(name)
    .digest();
  hash.writeUInt8((hash.readUInt8(6) & 0x0f) | 0x50, 6);
  hash.writeUInt8((hash.readUInt8(8) & 0x3f) | 0x80, 8);
  return hash.toString('hex', 0, 16).replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
}
