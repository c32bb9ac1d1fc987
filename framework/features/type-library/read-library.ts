import { compact } from '../../ground/declarations/declaration-error.js';
import {
  IDISPATCH_MODEL,
  type InterfaceModel,
  isIdentifier,
  type LibraryModel,
  type TypeModel,
  typesWithin,
} from '../../model/index.js';
import { type LibraryEntry, type TypeEntry, Vt } from './entries.js';
import { decodeNotes, helpFrom } from './notes.js';
import type { Translator } from './translator.js';
import { declaredNameOf, Untranslatable } from './type-translator.js';

/** All that a library declares. */
export interface LibraryContents {
  /** The interfaces that it takes from other libraries count as system ones. */
  readonly library: LibraryModel;
  /** The IIDs of the interfaces that tscom wrote, whose models are as they were declared. */
  readonly exact: ReadonlySet<string>;
  readonly constants: readonly { name: string; value: string | number | bigint | boolean; help?: string }[];
  readonly omissions: readonly { name: string; reason: string; methods: number }[];
}

function constantsOf(module: TypeEntry): LibraryContents['constants'] {
  return module.members().variables.flatMap(({ name, value, help }) => {
    if (!value || value.vt === Vt.empty || value.vt === Vt.currency || !isIdentifier(name)) return [];
    return [{ name, value: value.vt === Vt.bool ? value.value !== 0 : value.value, help }];
  });
}

function mentionsDispatch(type: TypeModel): boolean {
  return (type.kind === 'interface' && type.iid === IDISPATCH_MODEL.iid) || typesWithin(type).some(mentionsDispatch);
}

/** Reads the entries, and every interface that those lead to; with `'direct'`, only the interfaces of the coclasses. */
export function readLibrary(
  translator: Translator,
  source: LibraryEntry,
  reach: 'all' | 'direct' = 'all',
): LibraryContents {
  const { types } = translator;
  const own = source.entries();
  const omissions: LibraryContents['omissions'][number][] = [];
  const attempt = (entry: TypeEntry, translate: (entry: TypeEntry) => unknown): void => {
    try {
      translate(entry);
    } catch (error) {
      if (!(error instanceof Untranslatable)) throw error;
      omissions.push({ name: declaredNameOf(entry), reason: error.message, methods: entry.members().functions.length });
    }
  };
  const ofKind = (...kinds: TypeEntry['kind'][]): TypeEntry[] => own.filter(({ kind }) => kinds.includes(kind));
  const isAuxiliary = (entry: TypeEntry): boolean => decodeNotes(entry.notes)?.auxiliary === true;

  for (const entry of ofKind('enum', 'struct', 'union')) {
    if (!isAuxiliary(entry)) attempt(entry, () => types.entryType(entry));
  }
  const coclasses = ofKind('coclass').map((entry) => translator.coclassOf(entry));
  for (const entry of ofKind('coclass')) {
    const name = `an interface of ${declaredNameOf(entry)}`;
    for (const library of new Set(entry.members().missing))
      omissions.push({ name, reason: `it is in ${library}`, methods: 0 });
  }
  for (const entry of ofKind('interface', 'dispatch')) types.mentioned.add(entry);
  // A set's iteration reaches what is added meanwhile.
  for (const entry of reach === 'all' ? types.mentioned : [...types.mentioned])
    attempt(entry, () => translator.interfaceOf(entry));
  for (const module of ofKind('module')) {
    const reason = 'it is a function of a DLL, not a member of an interface';
    omissions.push(...module.members().functions.map(({ name }) => ({ name, reason, methods: 0 })));
  }

  const named = [...types.named].filter(([entry]) => !isAuxiliary(entry)).map(([, type]) => type);
  const signatures = [...translator.interfaces.values()].flatMap(({ methods }) => methods);
  const used = signatures.flatMap(({ parameters, returns }) => [...parameters.map(({ type }) => type), returns]);
  if ([...named, ...used].some((type) => typeof type === 'object' && mentionsDispatch(type))) {
    translator.addRoot(IDISPATCH_MODEL);
  }

  const ownIids = new Set(own.map(({ guid }) => guid));
  const marked = new Map<string, InterfaceModel>();
  for (const model of translator.interfaces.values()) {
    const base = model.base && marked.get(model.base.iid);
    const isUnchanged = base === model.base && (ownIids.has(model.iid) || model.system);
    marked.set(
      model.iid,
      isUnchanged ? model : compact({ ...model, base, system: model.system ?? !ownIids.has(model.iid) }),
    );
  }
  const notes = decodeNotes(source.notes);
  return {
    library: compact<LibraryModel>({
      name: notes?.name ?? source.name,
      guid: source.guid,
      version: source.version,
      help: helpFrom(notes, source.help),
      types: named,
      interfaces: [...marked.values()],
      coclasses,
    }),
    exact: new Set([...types.mentioned].filter((entry) => decodeNotes(entry.notes)).map(({ guid }) => guid)),
    constants: ofKind('module').flatMap(constantsOf),
    omissions,
  };
}
