// The tables of a library's file, in the format that starts with "MSFT", for what OLE does not tell of it.
import { guidFromBytes } from '../../model/index.js';

const LIBRARY_GUID = 0x08;
const FLAGS = 0x14;
const HAS_HELP_DLL = 0x100;
const ENTRY_COUNT = 0x20;
const HEADER_SIZE = 0x54;
const SEGMENT_SIZE = 16;
const SIGNATURE = 'MSFT\x02\x00\x01\x00';
const IS_BY_GUID = 0x10000;
const IMPORT_SIZE = 12;
const GUID_SIZE = 16;

export const Segment = { entries: 0, importedTypes: 1, importedFiles: 2, guids: 5, count: 13 } as const;

/** A type in another library, as the library that uses it has it on record. */
export interface ImportedType {
  readonly file: string;
  readonly libraryGuid: string;
  readonly version: readonly [major: number, minor: number];
  /** Its GUID, or its index in that library. */
  readonly place: string | number;
}

export function entryCountOf(file: Buffer): number {
  return file.readUInt32LE(ENTRY_COUNT);
}

export function segmentOf(file: Buffer, index: number): { start: number; size: number } {
  const directory = HEADER_SIZE + 4 * entryCountOf(file) + (file.readUInt32LE(FLAGS) & HAS_HELP_DLL ? 4 : 0);
  const at = directory + SEGMENT_SIZE * index;
  return { start: file.readInt32LE(at), size: file.readUInt32LE(at + 4) };
}

function guidAt(file: Buffer, offset: number): string {
  const at = segmentOf(file, Segment.guids).start + offset;
  if (at < 0 || at + GUID_SIZE > file.length) throw new RangeError('a GUID lies outside the file');
  return guidFromBytes(file.subarray(at, at + GUID_SIZE));
}

function importedTypesOf(file: Buffer): Map<number, ImportedType> {
  const { start, size } = segmentOf(file, Segment.importedTypes);
  const types = new Map<number, ImportedType>();
  for (let offset = 0; offset < size; offset += IMPORT_SIZE) {
    const [flags, home, place] = [0, 4, 8].map((field) => file.readInt32LE(start + offset + field));
    const at = segmentOf(file, Segment.importedFiles).start + home;
    types.set(offset | 1, {
      file: file.toString('latin1', at + 14, at + 14 + (file.readUInt16LE(at + 12) >> 2)),
      libraryGuid: guidAt(file, file.readInt32LE(at)),
      version: [file.readUInt16LE(at + 8), file.readUInt16LE(at + 10)],
      place: flags & IS_BY_GUID ? guidAt(file, place) : place,
    });
  }
  return types;
}

/** What the library with that GUID takes from others, by HREFTYPE. A program may hold several libraries. */
export function importedTypesIn(bytes: Buffer, guid: string): Map<number, ImportedType> {
  for (let at = -1; (at = bytes.indexOf(SIGNATURE, at + 1, 'latin1')) >= 0;) {
    const file = bytes.subarray(at);
    try {
      if (guidAt(file, file.readInt32LE(LIBRARY_GUID)) === guid) return importedTypesOf(file);
    } catch (error) {
      // Other data may hold the signature by chance.
      if (!(error instanceof RangeError)) throw error;
    }
  }
  return new Map();
}
