// What the command line learns of a library or a live object.
import { clsidOf } from '../../core/objects/create-instance.js';
import { intoRaw } from '../../core/objects/raw.js';
import { queryInterface } from '../../core/pointers/unknown.js';
import type { ComPointer } from '../../ground/declarations/com-ptr.js';
import { check } from '../../ground/errors/com-error.js';
import { readAddress, writeAddress } from '../../ground/memory/access.js';
import { callSlot, rawFunction } from '../../ground/memory/raw-call.js';
import {
  bracedGuid,
  IDISPATCH_MODEL,
  IUNKNOWN_MODEL,
  normalizeGuid,
  NULL_GUID,
  type TypeModel,
} from '../../model/index.js';
import { keyExists, readText, subkeyNames } from '../registry/registry.js';
import { type TypeEntry, Vt } from './entries.js';
import { ImportedLibraries } from './imported-libraries.js';
import { locateLibrary, readEitherView } from './locate.js';
import type { Holdings } from './ole.js';
import { type LibraryContents, readLibrary } from './read-library.js';
import { Translator } from './translator.js';
import { declaredNameOf, isObjectEntry, Untranslatable } from './type-translator.js';
import { askingLoadsLibrary } from './wine.js';

const CoGetObject = rawFunction('ole32', 'CoGetObject');
const GetActiveObject = rawFunction('oleaut32', 'GetActiveObject');

const IID_PROVIDE_CLASS_INFO = 'b196b283-bab4-101a-b69c-00aa00341d07';
const IID_MULTI_QI = '00000020-0000-0000-c000-000000000046';
const MULTI_QI = { size: 24, pointer: 8, batch: 256 } as const;
const QUERY_MULTIPLE_INTERFACES = 3;
const GET_CLASS_INFO = 3;
const GET_TYPE_INFO = 4;

/** A library, and the names in it that the source stands for, if that is not all of them. */
export interface Survey extends LibraryContents {
  readonly subjects?: readonly string[];
}

interface NamedType {
  readonly name: string;
  readonly type: TypeModel;
  /** It stands for an interface itself, and not for a pointer to one. */
  readonly isObject: boolean;
}

export interface ObjectSurvey extends Survey {
  /** The registered interfaces that the object answers to. */
  readonly interfaces: readonly { readonly name: string; readonly iid: string }[];
}

/** Reads the library that a file, a ProgID or a GUID leads to. Those that it imports may be in `include`. */
export function surveyLibrary(source: string, include: readonly string[] = []): Survey {
  using translator = new Translator();
  const { reader } = translator;
  const located = locateLibrary(source, reader.held);
  const read = new ImportedLibraries(reader, include).read(located);
  const entry = read.entries().find(({ guid }) => guid === located.subject);
  return { ...readLibrary(translator, read), subjects: entry && [declaredNameOf(entry)] };
}

/** Reads a library, and what each of its names stands for in an IDL file that imports it. */
export function surveyNames(source: string): LibraryContents & { readonly names: readonly NamedType[] } {
  using translator = new Translator();
  const { reader, types } = translator;
  const library = new ImportedLibraries(reader, []).read(locateLibrary(source, reader.held));
  const names = library.entries().flatMap((entry) => {
    const use = { vt: Vt.named, target: entry };
    try {
      const { target } = types.resolve(use);
      return { name: entry.name, type: types.typeOf(use), isObject: target !== undefined && isObjectEntry(target) };
    } catch (error) {
      if (error instanceof Untranslatable) return [];
      throw error;
    }
  });
  return { ...readLibrary(translator, library), names };
}

/** The ProgID that a class is registered with. */
export function registeredProgId(clsid: string): string | undefined {
  return readEitherView(`HKCR\\CLSID\\${bracedGuid(clsid)}\\ProgID`);
}

/** Creates a class's object as a program would, in a surrogate if need be. */
type Create = (source: string) => ComPointer;

function obtain(source: string, isRunning: boolean, create: Create, held: Holdings): number {
  const output = held.allocate(8);
  if (isRunning) {
    const hresult = GetActiveObject(held.guid(clsidOf(source)), 0, output);
    if (hresult < 0) throw new Error(`no running program has published a ${source}`);
  } else if (source.includes(':')) {
    check(CoGetObject(held.wide(source), 0, held.guid(IUNKNOWN_MODEL.iid), output), `binding to ${source}`);
  } else {
    return held.keep(Number(intoRaw(create(source))));
  }
  return held.keep(readAddress(output));
}

/** The IIDs that the object answers to. A proxy is asked for many at once, since each question is a round trip. */
function answeredBy(object: number, described: readonly string[], held: Holdings): string[] {
  const isKept = (pointer: number): boolean => pointer > 0 && held.keep(pointer) !== 0;
  const multiple = queryInterface(object, IID_MULTI_QI);
  const isProxy = isKept(multiple);
  const registered = subkeyNames('HKCR\\Interface')
    .filter((key) => !(isProxy && askingLoadsLibrary() && keyExists(`HKCR\\Interface\\${key}\\TypeLib`)))
    .flatMap((key) => normalizeGuid(key) ?? []);
  const iids = [...new Set([...described, ...registered])];
  if (!isProxy) return iids.filter((iid) => isKept(queryInterface(object, iid)));

  const answered: string[] = [];
  for (let start = 0; start < iids.length; start += MULTI_QI.batch) {
    const batch = iids.slice(start, start + MULTI_QI.batch);
    const list = held.allocate(MULTI_QI.size * batch.length);
    for (const [index, iid] of batch.entries()) writeAddress(list + MULTI_QI.size * index, held.guid(iid));
    callSlot(multiple, QUERY_MULTIPLE_INTERFACES, [batch.length, list]);
    for (const [index, iid] of batch.entries()) {
      if (isKept(readAddress(list + MULTI_QI.size * index + MULTI_QI.pointer))) answered.push(iid);
    }
  }
  return answered;
}

/** Creates an object, binds to a moniker or finds a running object, and asks it what it is. */
export function surveyObject(source: string, isRunning: boolean, create: Create): ObjectSurvey {
  using translator = new Translator();
  const { reader } = translator;
  const { held } = reader;
  const object = obtain(source, isRunning, create, held);
  const cast = (iid: string): number | undefined => {
    const pointer = queryInterface(object, iid);
    return pointer < 0 ? undefined : held.keep(pointer);
  };
  const ask = (iid: string, slot: number, ...values: number[]): TypeEntry[] => {
    const [pointer, output] = [cast(iid), held.allocate(8)];
    const hasAnswer = pointer !== undefined && callSlot(pointer, slot, [...values, output]) >= 0 && readAddress(output);
    return hasAnswer ? [reader.entry(held.keep(readAddress(output)))] : [];
  };
  const entries = [...ask(IID_PROVIDE_CLASS_INFO, GET_CLASS_INFO), ...ask(IDISPATCH_MODEL.iid, GET_TYPE_INFO, 0, 0)];
  const home = entries.map((entry) => reader.homeOf(entry)).find(Boolean);
  // Only these entries: the whole library may be vast, and in another process.
  const part = { name: '', guid: NULL_GUID, version: [0, 0] as const, ...home, entries: () => entries };
  const contents = readLibrary(translator, part, 'direct');

  const names = new Map(contents.library.interfaces.map(({ iid, name }) => [iid, name]));
  const interfaces = answeredBy(object, [...names.keys()], held)
    .map((iid) => ({ iid, name: names.get(iid) ?? readText(`HKCR\\Interface\\${bracedGuid(iid)}`) ?? '' }))
    .sort((one, other) => (one.name < other.name ? -1 : 1));
  return { ...contents, subjects: entries.map(declaredNameOf), interfaces };
}
