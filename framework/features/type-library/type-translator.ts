// From the types of a library to those of the model.
import { compact } from '../../ground/declarations/declaration-error.js';
import {
  type EnumType,
  IDISPATCH_MODEL,
  type InterfaceReference,
  IUNKNOWN_MODEL,
  NULL_GUID,
  problemInRecord,
  recordLayoutOf,
  type RecordType,
  referenceTo,
  type TypeModel,
} from '../../model/index.js';
import { DIRECT_KINDS, ImplementedFlag, type TypeEntry, type TypeUse, Vt } from './entries.js';
import { decodeNotes, type EntryNotes, helpFrom, type NotedType, typeFromNote } from './notes.js';
import type { EntryReader } from './read.js';

/** Why a type, a member or a whole entry has no form in the model. */
export class Untranslatable extends Error {}

const SIMPLE_TYPES = new Map<number, TypeModel>([
  ...DIRECT_KINDS.map((kind) => [Vt[kind], { kind }] as const),
  [Vt.int, { kind: 'i32' }],
  [Vt.uint, { kind: 'u32' }],
  [Vt.isize, { kind: 'isize' }],
  [Vt.usize, { kind: 'usize' }],
  [Vt.bool, { kind: 'variantBool' }],
  [Vt.error, { kind: 'hresult' }],
  [Vt.hresult, { kind: 'hresult' }],
  [Vt.unknown, referenceTo(IUNKNOWN_MODEL)],
  [Vt.dispatch, referenceTo(IDISPATCH_MODEL)],
]);

/** Aliases that hide what a type is in memory: a library shows a user-marshaled type as it is on the wire. */
const KNOWN_ALIASES: readonly (readonly [RegExp, TypeModel['kind']])[] = [
  [/^(wire)?(HWND|HDC|HMENU|HICON|HBITMAP|HPALETTE|HACCEL|HBRUSH|HFONT|HRGN|HMONITOR|HGLOBAL|HENHMETAFILE)$/, 'handle'],
  [/^(U(INT|LONG)_PTR|DWORD_PTR|SIZE_T|WPARAM)$/, 'usize'],
  [/^((INT|LONG)_PTR|LPARAM|LRESULT)$/, 'isize'],
];

const KNOWN_STRUCTS: readonly (readonly [RegExp, TypeModel['kind'], size: number])[] = [
  [/^_?GUID$/, 'guid', 16],
  [/^_LARGE_INTEGER$/, 'i64', 8],
  [/^_ULARGE_INTEGER$/, 'u64', 8],
];

const INVENTED_NAME = /^__(MIDL|WIDL)_/;
const MAX_ALIAS_DEPTH = 32;

export function isObjectEntry({ kind }: TypeEntry): boolean {
  return kind === 'interface' || kind === 'dispatch' || kind === 'coclass';
}

/** The name that an entry was declared with. */
export function declaredNameOf(entry: TypeEntry): string {
  return decodeNotes(entry.notes)?.name ?? entry.name;
}

/** Translates types, and remembers the named ones and the interfaces that it has met. */
export class TypeTranslator {
  /** Each comes after those that it contains. */
  readonly named = new Map<TypeEntry, EnumType | RecordType>();
  readonly mentioned = new Set<TypeEntry>();
  readonly #open = new Set<TypeEntry>();

  /** `isUsable` says whether the model can have an interface. */
  constructor(
    private readonly reader: EntryReader,
    private readonly isUsable: (entry: TypeEntry) => boolean,
  ) {}

  /** The use without the aliases that only rename a type. */
  resolve(use: TypeUse): TypeUse {
    for (let depth = 0; use.target?.kind === 'alias' && depth < MAX_ALIAS_DEPTH; depth++) {
      const { name } = use.target;
      if (name.startsWith('wire') || KNOWN_ALIASES.some(([pattern]) => pattern.test(name))) break;
      use = use.target.members().alias ?? { vt: Vt.empty };
    }
    return use;
  }

  /** Whether the use is a pointer to an interface, and so one value. */
  isObject(use: TypeUse): boolean {
    const { vt, inner } = this.resolve(use);
    const target = vt === Vt.pointer && inner ? this.resolve(inner).target : undefined;
    return target !== undefined && isObjectEntry(target);
  }

  typeOf(declared: TypeUse): TypeModel {
    const use = this.resolve(declared);
    const { vt, inner, lengths = [], target } = use;
    const simple = SIMPLE_TYPES.get(vt);
    if (simple) return simple;
    if (target) return this.entryType(target);
    if (vt === Vt.named) throw new Untranslatable(`it has a type from ${use.missing}`);
    if (!inner) throw new Untranslatable(`it has the VARTYPE ${vt}, which tscom does not know`);
    if (vt === Vt.pointer && this.resolve(inner).vt === Vt.void) return { kind: 'address' };
    const element = this.typeOf(inner);
    if (vt === Vt.pointer) return this.isObject(use) ? element : { kind: 'pointer', target: element };
    if (vt === Vt.safeArray) return { kind: 'safeArray', element };
    return lengths.reduceRight<TypeModel>((type, length) => ({ kind: 'fixedArray', element: type, length }), element);
  }

  /** A type from the notes of `owner`. */
  fromNote(owner: TypeEntry, note: NotedType): TypeModel {
    return typeFromNote(note, (index) => {
      const entry = this.reader.homeOf(owner)?.entries().at(index);
      if (!entry) throw new Untranslatable('its custom data is damaged');
      return this.entryType(entry);
    });
  }

  /** A coclass stands for its default interface. */
  referenceTo(entry: TypeEntry): InterfaceReference {
    const offered = entry.kind === 'coclass' ? entry.members().implemented : [{ entry, flags: 0 }];
    const incoming = offered.filter(({ flags }) => !(flags & ImplementedFlag.source));
    const chosen = (incoming.find(({ flags }) => flags & ImplementedFlag.default) ?? incoming.at(0))?.entry;
    if (!chosen || !this.isUsable(chosen)) return referenceTo(IUNKNOWN_MODEL);
    this.mentioned.add(chosen);
    return { kind: 'interface', name: declaredNameOf(chosen), iid: chosen.guid };
  }

  entryType(entry: TypeEntry): TypeModel {
    if (isObjectEntry(entry)) return this.referenceTo(entry);
    const known = this.named.get(entry) ?? this.#wellKnown(entry);
    if (known) return known;
    if (entry.kind !== 'enum' && entry.kind !== 'struct' && entry.kind !== 'union') {
      throw new Untranslatable(`the library shows ${entry.name} only as it is marshaled`);
    }
    if (this.#open.has(entry)) throw new Untranslatable(`${entry.name} refers to itself`);
    this.#open.add(entry);
    try {
      const notes = decodeNotes(entry.notes);
      const identity = {
        name: notes?.name ?? this.#publicName(entry),
        guid: [entry, ...this.#aliasesOf(entry)].map(({ guid }) => guid).find((guid) => guid !== NULL_GUID),
        help: helpFrom(notes, entry.help),
      };
      const type = entry.kind === 'enum' ? enumOf(entry, identity, notes) : this.#record(entry, identity, notes);
      this.named.set(entry, type);
      return type;
    } finally {
      this.#open.delete(entry);
    }
  }

  #wellKnown(entry: TypeEntry): TypeModel | undefined {
    const notes = decodeNotes(entry.notes);
    const name = notes?.name ?? entry.name;
    const match =
      entry.kind === 'alias'
        ? KNOWN_ALIASES.find(([pattern]) => pattern.test(name))
        : KNOWN_STRUCTS.find(([pattern, , size]) => pattern.test(name) && size === entry.size);
    return match && (!notes || notes.auxiliary) ? ({ kind: match[1] } as TypeModel) : undefined;
  }

  /** A compiler may put the name and the GUID of `typedef [uuid(...)] struct` on an alias of the struct. */
  #aliasesOf(entry: TypeEntry): TypeEntry[] {
    const neighbours = entry.notes === undefined ? (this.reader.homeOf(entry)?.entries() ?? []) : [];
    return neighbours.filter((other) => other.kind === 'alias' && other.members().alias?.target === entry);
  }

  /** `typedef enum tagColor { ... } Color` is one entry or two, and people know it as `Color`. */
  #publicName(entry: TypeEntry): string {
    const neighbours = entry.notes === undefined ? this.reader.homeOf(entry)?.entries : undefined;
    if (!neighbours || !/^(_|tag)/.test(entry.name)) return entry.name;
    const [alias] = this.#aliasesOf(entry);
    if (alias && !INVENTED_NAME.test(alias.name)) return alias.name;
    const bare = entry.name.replace(/^(_|tag)(?=[A-Z])/, '');
    return neighbours().some(({ name }) => name === bare) ? entry.name : bare;
  }

  #record(entry: TypeEntry, identity: Identity, notes: EntryNotes | undefined): RecordType {
    const { variables } = entry.members();
    const fields = variables.map((variable, index) => {
      const noted = notes?.variables?.[index];
      const type = noted?.type ? this.fromNote(entry, noted.type) : this.typeOf(variable.type);
      // Nothing says how many elements it leads to, or who frees them.
      const isOpaque = !notes && type.kind === 'pointer';
      return { name: noted?.name ?? variable.name, type: isOpaque ? ({ kind: 'address' } as const) : type };
    });
    const kind = entry.kind === 'union' ? 'union' : 'struct';
    const { pack, switchIs, cases } = notes ?? {};
    const record = compact<RecordType>({ kind, ...identity, fields, pack, switchIs, cases });
    const problem = problemInRecord(record);
    if (problem) throw new Untranslatable(`in ${identity.name}, ${problem}`);
    if (notes) return record;

    const fits = (candidate: RecordType): boolean => {
      const { size, offsets } = recordLayoutOf(candidate);
      return size === entry.size && (kind === 'union' || offsets.every((at, index) => at === variables[index].offset));
    };
    const laidOut = [record, ...[4, 2, 1].map((bytes) => ({ ...record, pack: bytes }))].find(fits);
    // The offsets in a 32-bit library say nothing of a struct that holds pointers.
    if (laidOut ?? !this.reader.homeOf(entry)?.is64Bit) return laidOut ?? record;
    throw new Untranslatable(`the layout of ${identity.name} does not follow from its fields`);
  }
}

type Identity = Pick<EnumType, 'name' | 'guid' | 'help'>;

function enumOf(entry: TypeEntry, identity: Identity, notes: EntryNotes | undefined): EnumType {
  const base = notes?.base ?? 'i32';
  const members = entry.members().variables.map(({ name, value }, index) => {
    const number = Number(value?.value ?? 0);
    return [notes?.variables?.[index]?.name ?? name, base.startsWith('u') ? number >>> 0 : number | 0] as const;
  });
  return compact<EnumType>({ kind: 'enum', ...identity, base, members: Object.fromEntries(members) });
}
