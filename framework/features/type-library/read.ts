// Reads ITypeLib and ITypeInfo as entries. Members are read when they are first asked for, since a live object's type
// information may be in another process, and lead to thousands of other types.
import { addRef, queryInterface, release } from '../../core/pointers/unknown.js';
import { ComError } from '../../ground/errors/com-error.js';
import { HResult } from '../../ground/errors/hresult.js';
import {
  readAddress,
  readF32,
  readF64,
  readGuid,
  readI16,
  readI32,
  readI64,
  readI8,
  readU16,
  readU32,
  readU64,
  readU8,
  writeGuid,
} from '../../ground/memory/access.js';
import { withScratch } from '../../ground/memory/allocation.js';
import { rawFunction } from '../../ground/memory/raw-call.js';
import { freeBstr, readBstr } from '../../ground/memory/text.js';
import { POINTER_SIZE } from '../../model/index.js';
import {
  ENTRY_KINDS,
  type EntryMembers,
  type FunctionEntry,
  InvokeKind,
  type LibraryEntry,
  NO_MEMBERS,
  once,
  ParameterFlag,
  type StoredValue,
  type TypeEntry,
  TypeFlag,
  type TypeUse,
  type VariableEntry,
  Vt,
} from './entries.js';
import { NOTES_GUID } from './notes.js';
import {
  ARRAYDESC,
  attempt,
  call,
  ELEMDESC,
  fetch,
  FUNCDESC,
  Holdings,
  IID,
  type OleMethod,
  PARAMDESCEX,
  TLIBATTR,
  TYPEATTR,
  TYPEDESC,
  VARDESC,
  VARIANT,
  VarKind,
} from './ole.js';

const VariantClear = rawFunction('oleaut32', 'VariantClear');

const WHOLE = -1;
const OTHER_VIEW = -1;
const SYS_WIN64 = 3;
const VARARG = -1;
const FIRST_INVENTED_ID = 0x6fff0000;
const MAX_DEPTH = 64;

/** The errors that spoil one function, and say nothing of the others. */
const FAULTS = new Map<number, string>([
  [HResult.DISP_E_BADVARTYPE, 'the library gives it a default value that cannot be read'],
  [HResult.TYPE_E_ELEMENTNOTFOUND, 'the library counts it, but OLE cannot read it'],
]);

const VALUE_READERS: Partial<Record<number, (address: number) => StoredValue['value']>> = {
  [Vt.i8]: readI8,
  [Vt.u8]: readU8,
  [Vt.i16]: readI16,
  [Vt.bool]: readI16,
  [Vt.u16]: readU16,
  [Vt.i32]: readI32,
  [Vt.int]: readI32,
  [Vt.u32]: readU32,
  [Vt.uint]: readU32,
  [Vt.error]: readU32,
  [Vt.hresult]: readU32,
  [Vt.i64]: readI64,
  [Vt.currency]: readI64,
  [Vt.u64]: readU64,
  [Vt.f32]: readF32,
  [Vt.f64]: readF64,
  [Vt.date]: readF64,
  [Vt.bstr]: (address) => readBstr(readAddress(address)),
  [Vt.null]: () => 0,
  [Vt.dispatch]: () => 0,
  [Vt.unknown]: () => 0,
};

function readValue(variant: number): StoredValue {
  const vt = readU16(variant);
  const value = VALUE_READERS[vt]?.(variant + VARIANT.value);
  return value === undefined ? { vt: Vt.empty, value: 0 } : { vt, value };
}

function takeBstr(holder: number): string {
  const address = readAddress(holder);
  const text = readBstr(address);
  freeBstr(address);
  return text;
}

function documentationOf(pointer: number, method: OleMethod, id: number): { name: string; help?: string } {
  return withScratch(2 * POINTER_SIZE, (name) => {
    const help = name + POINTER_SIZE;
    // A help string may be in a DLL that is not installed.
    if (attempt(pointer, method, id, name, help, 0, 0) < 0) call(pointer, method, id, name, 0, 0, 0);
    return { name: takeBstr(name), help: takeBstr(help) || undefined };
  });
}

function notesOf(pointer: number, iid: string, method: OleMethod): string | undefined {
  const extended = queryInterface(pointer, iid);
  if (extended < 0) return undefined;
  return withScratch(16 + VARIANT.size, (guid) => {
    const variant = guid + 16;
    writeGuid(guid, NOTES_GUID);
    const { value } = attempt(extended, method, guid, variant) < 0 ? { value: 0 } : readValue(variant);
    VariantClear(variant);
    release(extended);
    return typeof value === 'string' ? value : undefined;
  });
}

/** Reads a structure that OLE lends. */
function borrow<Result>(
  pointer: number,
  [get, giveBack]: readonly [OleMethod, OleMethod],
  values: readonly number[],
  read: (address: number) => Result,
): Result {
  const address = fetch(pointer, get, ...values);
  try {
    return read(address);
  } finally {
    attempt(pointer, giveBack, address);
  }
}

const TYPE_ATTRIBUTES = ['ITypeInfo.GetTypeAttr', 'ITypeInfo.ReleaseTypeAttr'] as const;
const LIBRARY_ATTRIBUTES = ['ITypeLib.GetLibAttr', 'ITypeLib.ReleaseTLibAttr'] as const;
const FUNCTION = ['ITypeInfo.GetFuncDesc', 'ITypeInfo.ReleaseFuncDesc'] as const;
const VARIABLE = ['ITypeInfo.GetVarDesc', 'ITypeInfo.ReleaseVarDesc'] as const;

function times<Result>(count: number, make: (index: number) => Result): Result[] {
  return Array.from({ length: count }, (_, index) => make(index));
}

/** Type information that lives in a 32-bit process counts four bytes to a slot. */
function withWideSlots(functions: FunctionEntry[], vtableSize: number): FunctionEntry[] {
  const offsets = functions.map(({ vtableOffset = 0 }) => vtableOffset);
  const isNarrow = offsets.some((offset) => offset % POINTER_SIZE !== 0) || Math.max(...offsets) + 4 === vtableSize;
  if (!isNarrow) return functions;
  return functions.map((one) => (one.vtableOffset ? { ...one, vtableOffset: 2 * one.vtableOffset } : one));
}

/** A library that has been read. */
export interface ReadLibrary extends LibraryEntry {
  readonly is64Bit: boolean;
}

/** Holds the pointers behind the entries that it gives: those are good until it is disposed. */
export class EntryReader implements Disposable {
  readonly held = new Holdings();
  /** Gives the ITypeInfo for a reference that OLE cannot follow, or else names the library that is missing. */
  findImported: ((home: ReadLibrary, reference: number) => number | string | undefined) | undefined;
  readonly #entries = new Map<string, TypeEntry>();
  readonly #libraries = new Map<string, ReadLibrary>();
  readonly #homes = new Map<TypeEntry, ReadLibrary>();

  /** The library behind a borrowed ITypeLib. */
  library(pointer: number): ReadLibrary {
    const attributes = borrow(pointer, LIBRARY_ATTRIBUTES, [], (address) => ({
      guid: readGuid(address),
      version: [readU16(address + TLIBATTR.major), readU16(address + TLIBATTR.minor)] as const,
      is64Bit: readU32(address + TLIBATTR.system) === SYS_WIN64,
    }));
    const key = `${attributes.guid} ${attributes.version.join('.')}`;
    let library = this.#libraries.get(key);
    if (library) return library;
    this.held.keep(addRef(pointer));
    const entryAt = (index: number): TypeEntry => this.#adopt(fetch(pointer, 'ITypeLib.GetTypeInfo', index));
    library = {
      ...attributes,
      ...documentationOf(pointer, 'ITypeLib.GetDocumentation', WHOLE),
      notes: notesOf(pointer, IID.ITypeLib2, 'ITypeLib2.GetCustData'),
      entries: once(() => times(attempt(pointer, 'ITypeLib.GetTypeInfoCount'), entryAt)),
    };
    this.#libraries.set(key, library);
    return library;
  }

  /** The library that an entry is in. Type information that was made in memory may have none. */
  homeOf(entry: TypeEntry): ReadLibrary | undefined {
    return this.#homes.get(entry);
  }

  /** The entry behind a borrowed ITypeInfo. */
  entry(pointer: number): TypeEntry {
    return this.#adopt(addRef(pointer));
  }

  [Symbol.dispose](): void {
    this.held[Symbol.dispose]();
  }

  #adopt(pointer: number, isOtherView = false): TypeEntry {
    const info = this.held.keep(pointer);
    const attributes = borrow(info, TYPE_ATTRIBUTES, [], (address) => ({
      kind: ENTRY_KINDS.at(readU32(address + TYPEATTR.kind)) ?? 'module',
      guid: readGuid(address),
      flags: readU16(address + TYPEATTR.flags),
      size: readU32(address + TYPEATTR.instanceSize),
      alignment: readU16(address + TYPEATTR.alignment),
    }));
    if (attributes.kind === 'dispatch' && attributes.flags & TypeFlag.dual && !isOtherView) {
      const reference = fetch(info, 'ITypeInfo.GetRefTypeOfImplType', OTHER_VIEW);
      return this.#adopt(fetch(info, 'ITypeInfo.GetRefTypeInfo', reference), true);
    }
    const { home, index } = this.#placeOf(info);
    const documentation = documentationOf(info, 'ITypeInfo.GetDocumentation', WHOLE);
    const key = `${home?.guid} ${home?.version.join('.')} ${index} ${documentation.name}`;
    let entry = this.#entries.get(key);
    if (entry) return entry;
    entry = {
      ...attributes,
      ...documentation,
      notes: notesOf(info, IID.ITypeInfo2, 'ITypeInfo2.GetCustData'),
      members: once(() => this.#members(info)),
    };
    this.#entries.set(key, entry);
    if (home) this.#homes.set(entry, home);
    return entry;
  }

  #placeOf(info: number): { home?: ReadLibrary; index?: number } {
    return withScratch(2 * POINTER_SIZE, (library) => {
      const index = library + POINTER_SIZE;
      if (attempt(info, 'ITypeInfo.GetContainingTypeLib', library, index) < 0) return {};
      return { home: this.library(this.held.keep(readAddress(library))), index: readU32(index) };
    });
  }

  /** A type in a library that is not installed has no entry, and spoils only the members that mention it. */
  #referenced(info: number, reference: number): Pick<TypeUse, 'target' | 'missing'> {
    let found = withScratch<number | string | undefined>(POINTER_SIZE, (output) =>
      attempt(info, 'ITypeInfo.GetRefTypeInfo', reference, output) < 0 ? undefined : readAddress(output),
    );
    if (found === undefined) {
      const { home } = this.#placeOf(info);
      found = (home && this.findImported?.(home, reference)) ?? 'a library that is not registered';
    }
    return typeof found === 'string' ? { missing: found } : { target: this.#adopt(found) };
  }

  #members(info: number): EntryMembers {
    return borrow(info, TYPE_ATTRIBUTES, [], (address) => {
      const kind = ENTRY_KINDS.at(readU32(address + TYPEATTR.kind));
      if (kind === 'alias') return { ...NO_MEMBERS, alias: this.#type(info, address + TYPEATTR.alias) };
      const implemented = times(readU16(address + TYPEATTR.implementedCount), (index) => {
        const referenced = this.#referenced(info, fetch(info, 'ITypeInfo.GetRefTypeOfImplType', index));
        const flags = kind === 'coclass' ? fetch(info, 'ITypeInfo.GetImplTypeFlags', index) : 0;
        return { ...referenced, flags };
      });
      return {
        functions: withWideSlots(
          times(readU16(address + TYPEATTR.functionCount), (index) => this.#functionOrFault(info, index)),
          readU16(address + TYPEATTR.vtableSize),
        ),
        variables: times(readU16(address + TYPEATTR.variableCount), (index) => this.#variable(info, index)),
        implemented: implemented.flatMap(({ target, flags }) => (target ? { entry: target, flags } : [])),
        missing: implemented.flatMap(({ missing }) => missing ?? []),
      };
    });
  }

  #functionOrFault(info: number, index: number): FunctionEntry {
    try {
      return this.#function(info, index);
    } catch (error) {
      const fault = error instanceof ComError ? FAULTS.get(error.hresult) : undefined;
      if (fault === undefined) throw error;
      const place = { name: `Member${index}`, memberId: FIRST_INVENTED_ID + index };
      return { ...place, kind: 'method', parameters: [], returns: { vt: Vt.hresult }, flags: 0, fault };
    }
  }

  #function(info: number, index: number): FunctionEntry {
    return borrow(info, FUNCTION, [index], (address) => {
      const memberId = readI32(address);
      const count = readU16(address + FUNCDESC.parameterCount);
      const invokeKind = readU32(address + FUNCDESC.invokeKind);
      const kind = (['get', 'put', 'putRef'] as const).find((name) => InvokeKind[name] === invokeKind) ?? 'method';
      const names = withScratch(POINTER_SIZE * (count + 1), (list) =>
        times(fetch(info, 'ITypeInfo.GetNames', memberId, list, count + 1), (at) => takeBstr(list + POINTER_SIZE * at)),
      );
      const parameters = times(count, (position) => {
        const element = readAddress(address + FUNCDESC.parameters) + ELEMDESC.size * position;
        const flags = readU16(element + ELEMDESC.flags);
        const extra = flags & ParameterFlag.hasDefault ? readAddress(element + ELEMDESC.extra) : 0;
        // The names are those of the getter, whose result stands where a setter has its value.
        const isValue = (kind === 'put' || kind === 'putRef') && position === count - 1;
        return {
          name: isValue ? '' : (names.at(position + 1) ?? ''),
          type: this.#type(info, element),
          flags,
          defaultValue: extra === 0 ? undefined : readValue(extra + PARAMDESCEX.value),
        };
      });
      return {
        ...documentationOf(info, 'ITypeInfo.GetDocumentation', memberId),
        memberId,
        kind,
        parameters,
        returns: this.#type(info, address + FUNCDESC.returns),
        flags: readU16(address + FUNCDESC.flags),
        vararg: readI16(address + FUNCDESC.optionalCount) === VARARG,
        vtableOffset: readU16(address + FUNCDESC.vtableOffset),
      };
    });
  }

  #variable(info: number, index: number): VariableEntry {
    return borrow(info, VARIABLE, [index], (address) => {
      const memberId = readI32(address);
      const isConstant = readU32(address + VARDESC.kind) === VarKind.constant;
      return {
        ...documentationOf(info, 'ITypeInfo.GetDocumentation', memberId),
        memberId,
        type: this.#type(info, address + VARDESC.element),
        flags: readU16(address + VARDESC.flags),
        offset: isConstant ? undefined : readU32(address + VARDESC.detail),
        value: isConstant ? readValue(readAddress(address + VARDESC.detail)) : undefined,
      };
    });
  }

  #type(info: number, address: number, depth = 0): TypeUse {
    const vt = depth > MAX_DEPTH ? Vt.empty : readU16(address + TYPEDESC.vt);
    if (vt === Vt.named) return { vt, ...this.#referenced(info, readU32(address + TYPEDESC.detail)) };
    if (vt !== Vt.pointer && vt !== Vt.safeArray && vt !== Vt.fixedArray) return { vt };
    const detail = readAddress(address + TYPEDESC.detail);
    const inner = this.#type(info, detail, depth + 1);
    if (vt !== Vt.fixedArray) return { vt, inner };
    const lengthAt = (index: number): number => readU32(detail + ARRAYDESC.bounds + ARRAYDESC.boundSize * index);
    return { vt, inner, lengths: times(readU16(detail + ARRAYDESC.rank), lengthAt) };
  }
}
