// Saves entries with ICreateTypeLib2.
import { mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { queryInterface } from '../../core/pointers/unknown.js';
import { check, ComError } from '../../ground/errors/com-error.js';
import {
  readAddress,
  write16,
  write32,
  write64,
  writeAddress,
  writeF32,
  writeF64,
} from '../../ground/memory/access.js';
import { rawFunction } from '../../ground/memory/raw-call.js';
import { writeWide } from '../../ground/memory/text.js';
import { loadBuiltIn } from '../../model/built-in.js';
import { type LibraryModel, NULL_GUID, POINTER_SIZE } from '../../model/index.js';
import {
  ENTRY_KINDS,
  type FunctionEntry,
  InvokeKind,
  type LibraryEntry,
  type ParameterEntry,
  ParameterFlag,
  type StoredValue,
  type TypeEntry,
  type TypeUse,
  type VariableEntry,
  Vt,
} from './entries.js';
import { NOTES_GUID } from './notes.js';
import {
  ARRAYDESC,
  call,
  ELEMDESC,
  fetch,
  FUNCDESC,
  Holdings,
  IID,
  PARAMDESCEX,
  TYPEDESC,
  VARDESC,
  VARIANT,
  VarKind,
} from './ole.js';
import { planLibrary, STANDARD_ENTRIES } from './plan-library.js';
import { WineRepairs } from './wine.js';

const CreateTypeLib2 = rawFunction('oleaut32', 'CreateTypeLib2');

const SYS_WIN64 = 3;
const CC_STDCALL = 4;
const FUNC_PUREVIRTUAL = 1;
const FUNC_DISPATCH = 4;
const VARARG = -1;

/** `cParamsOpt` counts only the VARIANTs at the end that have no default. */
function optionalCountOf(parameters: readonly ParameterEntry[]): number {
  const inputs = parameters.filter(({ flags }) => !(flags & ParameterFlag.retval));
  const counts = ({ type, flags, defaultValue }: ParameterEntry): boolean =>
    (flags & ParameterFlag.optional) !== 0 &&
    !defaultValue &&
    (type.vt === Vt.pointer ? type.inner : type)?.vt === Vt.variant;
  return inputs.length - 1 - inputs.findLastIndex((parameter) => !counts(parameter));
}

/** Names the declaration in a failure of OLE's, which says only what is wrong. */
function within(place: string, write: () => void): void {
  try {
    write();
  } catch (error) {
    if (!(error instanceof ComError)) throw error;
    throw new Error(`a type library cannot hold ${place}: ${error.message}`, { cause: error });
  }
}

class LibraryWriter {
  readonly #library: number;
  readonly #builders = new Map<TypeEntry, number>();
  readonly #infos = new Map<TypeEntry, number>();
  readonly #laidOut = new Set(STANDARD_ENTRIES);

  constructor(
    path: string,
    private readonly held: Holdings,
    private readonly repairs: WineRepairs,
  ) {
    const output = held.allocate(POINTER_SIZE);
    check(CreateTypeLib2(SYS_WIN64, held.wide(path), output), 'CreateTypeLib2');
    this.#library = held.keep(readAddress(output));
    const standard = held.load('stdole2.tlb');
    for (const entry of STANDARD_ENTRIES) {
      this.#infos.set(entry, held.keep(fetch(standard, 'ITypeLib.GetTypeInfoOfGuid', held.guid(entry.guid))));
    }
  }

  save(library: LibraryEntry): void {
    const { held } = this;
    const { name, guid, version, help, notes } = library;
    call(this.#library, 'ICreateTypeLib2.SetName', held.wide(name));
    call(this.#library, 'ICreateTypeLib2.SetGuid', held.guid(guid));
    call(this.#library, 'ICreateTypeLib2.SetVersion', ...version);
    call(this.#library, 'ICreateTypeLib2.SetLcid', 0);
    if (help) call(this.#library, 'ICreateTypeLib2.SetDocString', held.wide(help));
    if (notes) call(this.#library, 'ICreateTypeLib2.SetCustData', ...this.#customData(notes));
    for (const entry of library.entries()) within(entry.name, () => this.#create(entry));
    for (const entry of library.entries()) this.#fill(entry);
    call(this.#library, 'ICreateTypeLib2.SaveAllChanges');
  }

  #create(entry: TypeEntry): void {
    const { held } = this;
    const kind = ENTRY_KINDS.indexOf(entry.kind);
    const created = held.keep(fetch(this.#library, 'ICreateTypeLib2.CreateTypeInfo', held.wide(entry.name), kind));
    const cast = (iid: string): number => {
      const pointer = queryInterface(created, iid);
      if (pointer < 0) check(pointer, 'ICreateTypeInfo.QueryInterface');
      return held.keep(pointer);
    };
    const builder = cast(IID.ICreateTypeInfo2);
    this.#builders.set(entry, builder);
    this.#infos.set(entry, cast(IID.ITypeInfo));
    if (entry.guid !== NULL_GUID) call(builder, 'ICreateTypeInfo2.SetGuid', held.guid(entry.guid));
    if (entry.help) call(builder, 'ICreateTypeInfo2.SetDocString', held.wide(entry.help));
    if (entry.alignment) call(builder, 'ICreateTypeInfo2.SetAlignment', entry.alignment);
    if (entry.notes) call(builder, 'ICreateTypeInfo2.SetCustData', ...this.#customData(entry.notes));
  }

  /** Adds the members and lays the entry out, after its base and the types that it holds in place. */
  #fill(entry: TypeEntry): void {
    if (this.#laidOut.has(entry)) return;
    this.#laidOut.add(entry);
    const builder = this.#builders.get(entry) ?? 0;
    const { implemented, functions, variables } = entry.members();
    const fillValueType = ({ inner, target }: TypeUse): void => {
      if (inner) fillValueType(inner);
      else if (target?.size !== undefined) this.#fill(target);
    };
    for (const base of implemented) this.#fill(base.entry);
    for (const { type } of [...variables, ...functions.flatMap(({ parameters }) => parameters)]) fillValueType(type);
    for (const { returns } of functions) fillValueType(returns);

    within(entry.name, () => {
      for (const [index, { entry: other, flags }] of implemented.entries()) {
        call(builder, 'ICreateTypeInfo2.AddImplType', index, this.#reference(builder, other));
        if (flags) call(builder, 'ICreateTypeInfo2.SetImplTypeFlags', index, flags);
      }
      call(builder, 'ICreateTypeInfo2.SetTypeFlags', this.repairs.flagsOf(entry));
    });
    const kind = entry.kind === 'dispatch' ? FUNC_DISPATCH : FUNC_PUREVIRTUAL;
    for (const [index, member] of functions.entries()) {
      within(`${entry.name}.${member.name}`, () => this.#addFunction(builder, index, kind, member));
    }
    for (const [index, member] of variables.entries()) {
      within(`${entry.name}.${member.name}`, () => this.#addVariable(builder, index, member));
    }
    within(entry.name, () => call(builder, 'ICreateTypeInfo2.LayOut'));
  }

  #reference(builder: number, entry: TypeEntry): number {
    return fetch(builder, 'ICreateTypeInfo2.AddRefTypeInfo', this.#infos.get(entry) ?? 0);
  }

  #addFunction(builder: number, index: number, kind: number, member: FunctionEntry): void {
    const { held } = this;
    const { parameters } = member;
    const description = held.allocate(FUNCDESC.size);
    const elements = parameters.length === 0 ? 0 : held.allocate(ELEMDESC.size * parameters.length);
    write32(description, member.memberId);
    writeAddress(description + FUNCDESC.parameters, elements);
    write32(description + FUNCDESC.kind, kind);
    write32(description + FUNCDESC.invokeKind, InvokeKind[member.kind]);
    write32(description + FUNCDESC.convention, CC_STDCALL);
    write16(description + FUNCDESC.parameterCount, parameters.length);
    write16(description + FUNCDESC.optionalCount, member.vararg ? VARARG : optionalCountOf(parameters));
    write16(description + FUNCDESC.flags, member.flags);
    this.#writeType(builder, description + FUNCDESC.returns, member.returns);
    for (const [position, { type, flags, defaultValue }] of parameters.entries()) {
      const element = elements + ELEMDESC.size * position;
      this.#writeType(builder, element, type);
      write16(element + ELEMDESC.flags, flags);
      if (!defaultValue) continue;
      const extra = held.allocate(PARAMDESCEX.size);
      write32(extra, PARAMDESCEX.size);
      this.#writeValue(extra + PARAMDESCEX.value, this.repairs.standIn(defaultValue));
      writeAddress(element + ELEMDESC.extra, extra);
    }
    call(builder, 'ICreateTypeInfo2.AddFuncDesc', index, description);

    const names = [member, ...parameters].map(({ name }) => name).filter(Boolean);
    const list = held.allocate(POINTER_SIZE * names.length);
    for (const [position, name] of names.entries()) writeAddress(list + POINTER_SIZE * position, held.wide(name));
    call(builder, 'ICreateTypeInfo2.SetFuncAndParamNames', index, list, names.length);
    if (member.help) call(builder, 'ICreateTypeInfo2.SetFuncDocString', index, held.wide(member.help));
  }

  #addVariable(builder: number, index: number, { name, memberId, type, offset = 0, value }: VariableEntry): void {
    const description = this.held.allocate(VARDESC.size);
    write32(description, memberId);
    writeAddress(description + VARDESC.detail, value ? this.#variant(value) : offset);
    this.#writeType(builder, description + VARDESC.element, type);
    write32(description + VARDESC.kind, value ? VarKind.constant : VarKind.field);
    call(builder, 'ICreateTypeInfo2.AddVarDesc', index, description);
    call(builder, 'ICreateTypeInfo2.SetVarName', index, this.held.wide(name));
  }

  #writeType(builder: number, address: number, { vt, inner, lengths, target }: TypeUse): void {
    write16(address + TYPEDESC.vt, vt);
    if (target) write32(address + TYPEDESC.detail, this.#reference(builder, target));
    if (!inner) return;
    // An ARRAYDESC starts with the TYPEDESC of its element.
    const detail = this.held.allocate(
      lengths ? ARRAYDESC.bounds + ARRAYDESC.boundSize * lengths.length : TYPEDESC.size,
    );
    this.#writeType(builder, detail, inner);
    writeAddress(address + TYPEDESC.detail, detail);
    if (lengths) write16(detail + ARRAYDESC.rank, lengths.length);
    lengths?.forEach((length, index) => write32(detail + ARRAYDESC.bounds + ARRAYDESC.boundSize * index, length));
  }

  /** OLE only copies the VARIANT, so its BSTR may lie in our own memory. */
  #writeValue(address: number, { vt, value }: StoredValue): void {
    const data = address + VARIANT.value;
    write16(address, vt);
    if (typeof value === 'string') {
      const text = this.held.allocate(2 * value.length + 10) + 8;
      write32(text - 4, 2 * value.length);
      writeWide(text, value);
      writeAddress(data, text);
    } else if (typeof value === 'bigint') write64(data, value);
    else if (vt === Vt.f32) writeF32(data, value);
    else if (vt === Vt.f64) writeF64(data, value);
    else write32(data, value);
  }

  #variant(value: StoredValue): number {
    const address = this.held.allocate(VARIANT.size);
    this.#writeValue(address, value);
    return address;
  }

  #customData(notes: string): [guid: number, variant: number] {
    return [this.held.guid(NOTES_GUID), this.#variant({ vt: Vt.bstr, value: notes })];
  }
}

/** The contents of a .tlb file for the library. The same library gives the same bytes. */
export function buildTypeLibrary(model: LibraryModel): Uint8Array {
  const library = planLibrary(model);
  const repairs = new WineRepairs();
  const folder = mkdtempSync(join(loadBuiltIn('node:os').tmpdir(), 'tscom-'));
  try {
    const path = join(folder, 'library.tlb');
    {
      using held = new Holdings();
      new LibraryWriter(path, held, repairs).save(library);
    }
    const file = readFileSync(path);
    repairs.apply(file, library.entries());
    return file;
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** Writes the library as a .tlb file, whole or not at all, and makes its folder. */
export function writeTypeLibrary(library: LibraryModel, path: string): void {
  const contents = buildTypeLibrary(library);
  const temporary = `${path}.${process.pid}.tmp`;
  mkdirSync(dirname(path), { recursive: true });
  try {
    writeFileSync(temporary, contents);
    renameSync(temporary, path);
  } finally {
    rmSync(temporary, { force: true });
  }
}
