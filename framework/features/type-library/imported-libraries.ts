// Finds the types of an `importlib` whose library is not registered, or else says which library is missing.
import { readFileSync } from 'node:fs';
import { dirname, join, win32 } from 'node:path';
import { readAddress } from '../../ground/memory/access.js';
import { type ImportedType, importedTypesIn } from './library-file.js';
import { loadLibraryFile, type Located } from './locate.js';
import { attempt } from './ole.js';
import type { EntryReader, ReadLibrary } from './read.js';
import { isFile } from './sources.js';

/** OLE says which view of a dual interface a reference is for: in its second bit, and on Wine in its top byte too. */
const REFERENCE_MASK = 0xfffffd;

export class ImportedLibraries {
  readonly #files = new Map<ReadLibrary, string>();
  readonly #imports = new Map<ReadLibrary, Map<number, ImportedType>>();
  /** Each ITypeLib that was looked for, or why there is none. */
  readonly #found = new Map<string, number | string>();

  /** A library is looked for beside the one that imports it, and then in `folders`. */
  constructor(
    private readonly reader: EntryReader,
    private readonly folders: readonly string[],
  ) {
    reader.findImported = (home, reference) => this.#typeInfoOf(home, reference);
  }

  /** Reads a library, and remembers where its imports are on record. */
  read({ library, file }: Located): ReadLibrary {
    const read = this.reader.library(library);
    if (file !== undefined) this.#files.set(read, file);
    return read;
  }

  #typeInfoOf(home: ReadLibrary, reference: number): number | string | undefined {
    const file = this.#files.get(home);
    if (file === undefined) return undefined;
    const imports = this.#imports.get(home) ?? importedTypesIn(readFileSync(file), home.guid);
    this.#imports.set(home, imports);
    const type = imports.get(reference & REFERENCE_MASK);
    if (!type) return undefined;
    const key = `${type.libraryGuid} ${type.version.join('.')}`;
    const library = this.#found.get(key) ?? this.#find(type, [dirname(file), ...this.folders]);
    this.#found.set(key, library);
    if (typeof library === 'string') return library;

    const { held } = this.reader;
    const output = held.allocate(8);
    const hresult =
      typeof type.place === 'string'
        ? attempt(library, 'ITypeLib.GetTypeInfoOfGuid', held.guid(type.place), output)
        : attempt(library, 'ITypeLib.GetTypeInfo', type.place, output);
    return hresult < 0 ? `${win32.basename(type.file)} (the file that was found lacks it)` : readAddress(output);
  }

  /** As in the registry, a later minor version will do. */
  #find({ file, libraryGuid, version: [major, minor] }: ImportedType, folders: readonly string[]): number | string {
    const [, name = '', resource = ''] = /([^\\/]+?)(\\\d+)?$/.exec(file) ?? [];
    let problem = 'not found; register it, or name its folder with --include';
    for (const folder of folders) {
      const path = join(folder, name);
      if (!isFile(path)) continue;
      try {
        const located = loadLibraryFile(path + resource, this.reader.held);
        const { guid, version } = this.read(located);
        if (guid === libraryGuid && version[0] === major && version[1] >= minor) return located.library;
        problem = `the file of that name is not version ${major}.${minor} of {${libraryGuid}}`;
      } catch (error) {
        problem = (error as Error).message;
      }
    }
    return `${name} (${problem})`;
  }
}
