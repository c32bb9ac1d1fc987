// From the entries of a library to the model.
import { compact } from '../../ground/declarations/declaration-error.js';
import {
  allMethodsOf,
  type CoclassModel,
  IDISPATCH_MODEL,
  IINSPECTABLE_MODEL,
  type InterfaceModel,
  IUNKNOWN_MODEL,
  type MethodModel,
  NULL_GUID,
  POINTER_SIZE,
} from '../../model/index.js';
import { type FunctionEntry, ImplementedFlag, MemberFlag, type TypeEntry } from './entries.js';
import { accessorsOf, MethodTranslator } from './method-translator.js';
import { decodeNotes, helpFrom } from './notes.js';
import { EntryReader } from './read.js';
import { declaredNameOf, TypeTranslator, Untranslatable } from './type-translator.js';

const ROOTS = new Map([IUNKNOWN_MODEL, IDISPATCH_MODEL, IINSPECTABLE_MODEL].map((model) => [model.iid, model]));
const ROOT_METHODS = /^(QueryInterface|AddRef|Release|GetTypeInfoCount|GetTypeInfo|GetIDsOfNames|Invoke)$/;
const FIRST_ROOT_ID = 0x60000000;
const MAX_ANCESTORS = 64;

/** A dispinterface that is made from an interface lists IDispatch's own methods too. */
function isRootMethod({ name, flags, memberId }: FunctionEntry): boolean {
  return (flags & MemberFlag.restricted) !== 0 && memberId >> 17 === FIRST_ROOT_ID >> 17 && ROOT_METHODS.test(name);
}

/** Whether the interface has an IID, and bases that lead to IUnknown. */
function isUsable(entry: TypeEntry, depth = 0): boolean {
  if (ROOTS.has(entry.guid)) return true;
  if (entry.guid === NULL_GUID || depth > MAX_ANCESTORS) return false;
  if (entry.kind !== 'interface') return entry.kind === 'dispatch';
  const base = entry.members().implemented.at(0)?.entry;
  return base?.kind === 'interface' && isUsable(base, depth + 1);
}

function whyUnusable(entry: TypeEntry, depth = 0): string {
  const { implemented, missing = [] } = entry.members();
  if (missing.length > 0) return `it extends an interface from ${missing[0]}`;
  const base = entry.guid === NULL_GUID || depth > MAX_ANCESTORS ? undefined : implemented.at(0)?.entry;
  return base ? whyUnusable(base, depth + 1) : 'it has no IID, or does not extend IUnknown';
}

/** Reads type information as the model. What it gives stays good after it is disposed. */
export class Translator implements Disposable {
  readonly reader = new EntryReader();
  readonly types = new TypeTranslator(this.reader, isUsable);
  /** Each comes after its base. */
  readonly interfaces = new Map<string, InterfaceModel>();

  /** Each property is a function for each accessor, unless tscom wrote the library. */
  interfaceOf(entry: TypeEntry): InterfaceModel {
    let model = this.interfaces.get(entry.guid);
    if (model) return model;
    model = ROOTS.get(entry.guid) ?? this.#translate(entry);
    this.addRoot(model.base);
    this.interfaces.set(entry.guid, model);
    return model;
  }

  /** Lists an interface that has no entry. */
  addRoot(model: InterfaceModel | undefined): void {
    if (!model || this.interfaces.has(model.iid)) return;
    this.addRoot(model.base);
    this.interfaces.set(model.iid, model);
  }

  /** The interfaces of a coclass: those that it implements, or its sources. The default one is first. */
  interfacesOf(coclass: TypeEntry, role: 'implements' | 'sources'): TypeEntry[] {
    const isDefault = (flags: number): number => flags & ImplementedFlag.default;
    return coclass
      .members()
      .implemented.filter(({ flags }) => ((flags & ImplementedFlag.source) !== 0) === (role === 'sources'))
      .sort((one, other) => isDefault(other.flags) - isDefault(one.flags))
      .map(({ entry }) => entry)
      .filter((entry) => isUsable(entry));
  }

  coclassOf(entry: TypeEntry): CoclassModel {
    const notes = decodeNotes(entry.notes);
    return compact<CoclassModel>({
      name: declaredNameOf(entry),
      clsid: entry.guid,
      progId: notes?.progId,
      interfaces: this.interfacesOf(entry, 'implements').map((other) => this.types.referenceTo(other)),
      sources: this.interfacesOf(entry, 'sources').map((other) => this.types.referenceTo(other)),
      help: helpFrom(notes, entry.help),
    });
  }

  [Symbol.dispose](): void {
    this.reader[Symbol.dispose]();
  }

  #translate(entry: TypeEntry): InterfaceModel {
    if (!isUsable(entry)) throw new Untranslatable(whyUnusable(entry));
    const notes = decodeNotes(entry.notes);
    const isDispatch = entry.kind === 'dispatch';
    const { functions, variables, implemented } = entry.members();
    const base = isDispatch ? IDISPATCH_MODEL : this.interfaceOf(implemented[0].entry);
    const translator = new MethodTranslator(entry, this.types, notes !== undefined);
    const listed = isDispatch
      ? [...variables.flatMap(accessorsOf), ...functions.filter((member) => !isRootMethod(member))]
      : functions;
    let methods = listed.map((member, index) => translator.translate(member, notes?.methods?.[index]));
    if (!isDispatch) methods = inSlots(base, functions, methods);
    return compact<InterfaceModel>({
      name: declaredNameOf(entry),
      iid: entry.guid,
      kind: isDispatch ? 'dispatch' : base.kind,
      base,
      methods: notes ? methods : withFreeKeys(base, methods),
      slotCount: base.slotCount + (isDispatch ? 0 : methods.length),
      system: notes?.system,
      runtimeName: notes?.runtimeName,
      help: helpFrom(notes, entry.help),
    });
  }
}

/** Puts each method in the slot that the library names. A slot that it passes over, as Visual Basic does, is a gap. */
function inSlots(
  base: InterfaceModel,
  functions: readonly FunctionEntry[],
  methods: readonly MethodModel[],
): MethodModel[] {
  const placed: (MethodModel | undefined)[] = [];
  for (const [index, { vtableOffset, name }] of functions.entries()) {
    const position = vtableOffset === undefined ? placed.length : vtableOffset / POINTER_SIZE - base.slotCount;
    if (!Number.isInteger(position) || position < 0 || placed[position]) {
      throw new Untranslatable(`the library gives ${name} a slot that is not its own`);
    }
    placed[position] = methods[index];
  }
  return Array.from(placed, (method, position): MethodModel => {
    const slot = base.slotCount + position;
    const name = `Slot${slot}`;
    const reason = 'the library does not describe it';
    const { dispid, ...rest }: MethodModel = method ?? { kind: 'gap', name, key: name, parameters: [], reason };
    return compact<MethodModel>({ ...rest, slot, dispid: base.kind === 'dual' ? dispid : undefined });
  });
}

function withFreeKeys(base: InterfaceModel, methods: readonly MethodModel[]): MethodModel[] {
  const taken = new Set(allMethodsOf(base).map(({ key }) => key));
  return methods.map((method) => {
    let { key } = method;
    while (taken.has(key)) key += '_';
    taken.add(key);
    return { ...method, key };
  });
}

/** The interface behind a borrowed ITypeInfo. The interfaces that it mentions are not read. */
export function readInterface(typeInfo: number): InterfaceModel {
  using translator = new Translator();
  return translator.interfaceOf(translator.reader.entry(typeInfo));
}

/** The coclass behind a borrowed ITypeInfo, and its sources in full, the default one first. */
export function readCoclass(typeInfo: number): { coclass: CoclassModel; sources: InterfaceModel[] } {
  using translator = new Translator();
  const entry = translator.reader.entry(typeInfo);
  const sources = translator.interfacesOf(entry, 'sources').map((source) => translator.interfaceOf(source));
  return { coclass: translator.coclassOf(entry), sources };
}
