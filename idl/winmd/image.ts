// Finds the streams of metadata in the PE image that carries them (ECMA-335, II.24.2 and II.25).
import { Cursor } from './cursor.js';
import type { FileBytes } from './file-bytes.js';
import { corrupt, WinmdError } from './winmd-error.js';

const PE_SIGNATURE = 0x4550;
const PE32_PLUS = 0x20b;
const CLI_DIRECTORY = 14;
const SECTION_HEADER_SIZE = 40;
const METADATA_SIGNATURE = 0x424a5342;

export interface Streams {
  /** `WindowsRuntime 1.4`, or a version of .NET. */
  readonly version: string;
  readonly tables: Cursor;
  readonly strings: Cursor;
  readonly blobs: Cursor;
}

function findMetadata(image: Cursor): Cursor {
  const notMetadata = (): WinmdError => new WinmdError(image.file.path, 'this is not a file of metadata');
  if (image.at(0).text(Math.min(2, image.end)) !== 'MZ') throw notMetadata();
  const header = image.at(image.at(0x3c).u32());
  if (header.at(0).u32() !== PE_SIGNATURE) throw notMetadata();
  const optional = header.at(24);
  const sections = optional.at(header.at(20).u16());

  const follow = (directory: Cursor, what: string): Cursor => {
    const [address, size] = [directory.u32(), directory.u32()];
    if (address === 0) throw notMetadata();
    for (let index = header.at(6).u16() - 1; index >= 0; index--) {
      const section = sections.at(SECTION_HEADER_SIZE * index + 12);
      const [start, length, offset] = [section.u32(), section.u32(), section.u32()];
      if (address >= start && address < start + length) return image.at(offset + address - start).range(size, what);
    }
    throw corrupt(image.file.path, `${what} is in no section`);
  };
  const directories = optional.at(optional.at(0).u16() === PE32_PLUS ? 112 : 96);
  return follow(follow(directories.at(8 * CLI_DIRECTORY), 'the CLI header').at(8), 'the metadata');
}

function streamName(headers: Cursor): string {
  let name = '';
  while (!name.includes('\0') && name.length < 32) name += headers.text(4);
  return name.split('\0')[0];
}

export function streamsOf(file: FileBytes): Streams {
  const root = findMetadata(new Cursor(file, 'the file'));
  if (root.at(0).u32() !== METADATA_SIGNATURE) throw corrupt(file.path, 'its signature is wrong');
  const headers = root.at(12);
  const [version] = headers.text(Math.min(headers.u32(), 256)).split('\0');
  headers.skip(2);
  const streams = new Map<string, Cursor>();
  for (let count = headers.u16(); count > 0; count--) {
    const [offset, size, name] = [headers.u32(), headers.u32(), streamName(headers)];
    streams.set(name, root.at(offset).range(size, 'a stream'));
  }
  const stream = (name: string): Cursor => {
    const found = streams.get(name);
    if (!found) throw corrupt(file.path, `it has no ${name} stream`);
    return new Cursor(file, `the ${name} stream`, found.position, found.end);
  };
  return { version, tables: stream('#~'), strings: stream('#Strings'), blobs: stream('#Blob') };
}
