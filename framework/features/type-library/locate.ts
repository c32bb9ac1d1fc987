// Finds a type library by its file, its GUID, or a class or interface that it describes.
import { readFileSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { clsidOf } from '../../core/objects/create-instance.js';
import { findFile } from '../../ground/bitness/programs.js';
import { in32BitView } from '../../ground/bitness/registry-view.js';
import { ComError } from '../../ground/errors/com-error.js';
import { bracedGuid, normalizeGuid } from '../../model/index.js';
import { readText, subkeyNames } from '../registry/registry.js';
import type { Holdings } from './ole.js';
import { isFile, kindOfSource } from './sources.js';
import { isCutShort } from './wine.js';

/** An ITypeLib that `held` owns, and the class or interface that it was found by. */
export interface Located {
  readonly library: number;
  /** The file that holds it, where that is known. */
  readonly file?: string;
  readonly subject?: string;
}

export function loadLibraryFile(source: string, held: Holdings): Located {
  const file = isFile(source) ? source : source.replace(/\\\d+$/, '');
  const exists = isFile(file);
  // Windows looks for a bare name in its own folders.
  if (!exists && basename(file) !== file) throw new Error(`cannot read ${source}: no such file`);
  if (exists && /\.[ot]lb$/i.test(file) && isCutShort(readFileSync(file))) {
    throw new Error(`cannot read ${source}: the type library is damaged`);
  }
  try {
    return { library: held.load(exists ? resolve(source) : source), file: exists ? file : findFile(file) };
  } catch (error) {
    if (!(error instanceof ComError)) throw error;
    const cause = exists ? 'it holds no type library' : 'there is no such file with a type library, here or in Windows';
    throw new Error(`cannot read ${source}: ${cause} (${error.code})`, { cause: error });
  }
}

function fileOf32BitProgram(name: string | undefined): string | undefined {
  return name && (findFile(name, 32) ?? name);
}

/** A value of a class or an interface, which only 32-bit programs may have. */
export function readEitherView(key: string): string | undefined {
  return readText(key) ?? readText(in32BitView(key));
}

/** The file of the newest registered version, in the neutral language if there is one. */
function registeredFile(guid: string | undefined): string | undefined {
  if (guid === undefined) return undefined;
  const key = `HKCR\\TypeLib\\${bracedGuid(guid)}`;
  const rank = (version: string): number =>
    version.split('.').reduce((sum, part) => sum * 0x10000 + parseInt(part, 16), 0);
  const versions = subkeyNames(key).sort((one, other) => rank(other) - rank(one));
  const languages = versions.flatMap((version) =>
    subkeyNames(`${key}\\${version}`)
      .sort()
      .map((language) => `${key}\\${version}\\${language}`),
  );
  return languages
    .flatMap((language) => [readText(`${language}\\win64`), fileOf32BitProgram(readText(`${language}\\win32`))])
    .find(Boolean);
}

/** Many classes do not name their library, and most of those keep it in their server. */
function libraryInServer(classKey: string, held: Holdings): Located | undefined {
  const serverIn = (key: string): string | undefined =>
    /^"?(.+?\.(?:dll|exe|ocx))\b/i.exec(
      readText(`${key}\\InprocServer32`) ?? readText(`${key}\\LocalServer32`) ?? '',
    )?.[1];
  const file = serverIn(classKey) ?? fileOf32BitProgram(serverIn(in32BitView(classKey)));
  try {
    return file === undefined ? undefined : { library: held.load(file), file: findFile(file) };
  } catch {
    return undefined;
  }
}

/** Reads only the registry and files: no object is created. */
export function locateLibrary(source: string, held: Holdings): Located {
  if (kindOfSource(source) === 'file') return loadLibraryFile(source, held);
  const own = registeredFile(normalizeGuid(source));
  if (own !== undefined) return loadLibraryFile(own, held);

  const subject = clsidOf(source);
  const [classKey, interfaceKey] = ['CLSID', 'Interface'].map((root) => `HKCR\\${root}\\${bracedGuid(subject)}`);
  const named = registeredFile(
    normalizeGuid(readEitherView(`${classKey}\\TypeLib`) ?? readEitherView(`${interfaceKey}\\TypeLib`)),
  );
  const located = named === undefined ? libraryInServer(classKey, held) : loadLibraryFile(named, held);
  if (located !== undefined) return { ...located, subject };
  throw new Error(`no type library is registered for ${source}; 'tscom inspect --live' asks the object itself`);
}
