import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { addRef } from '../../core/pointers/unknown.js';
import { coclassModelOf } from '../../ground/declarations/coclass.js';
import { defineType } from '../../ground/declarations/com-type.js';
import { type InterfaceType, modelOf } from '../../ground/declarations/interface-type.js';
import { describeLibrary } from '../../ground/declarations/library.js';
import { TypeLibrary } from '../../ground/declarations/type-library.js';
import { onShutdown } from '../../ground/host/host.js';
import { loadBuiltIn } from '../../model/built-in.js';
import { deriveGuid, NULL_GUID, type RecordType } from '../../model/index.js';
import { fetch, Holdings } from './ole.js';
import { STANDARD_ENTRIES } from './plan-library.js';
import { buildTypeLibrary } from './write.js';

const infos = new WeakMap<object, number>();

/** Whether the folder is gone. Windows keeps the file of a loaded library open. */
function remove(folder: string): boolean {
  try {
    rmSync(folder, { recursive: true, force: true });
    return true;
  } catch {
    return false;
  }
}

function loadLibraryOf(declaration: object, name: string, guid: string, held: Holdings): number {
  const identity = new TypeLibrary(deriveGuid(guid, 'type information'), `${name}Lib`, [1, 0], undefined);
  const contents = buildTypeLibrary(describeLibrary([identity, declaration]));
  const folder = mkdtempSync(join(loadBuiltIn('node:os').tmpdir(), 'tscom-'));
  try {
    writeFileSync(join(folder, 'library.tlb'), contents);
    return held.load(join(folder, 'library.tlb'));
  } finally {
    if (!remove(folder)) {
      onShutdown(() => {
        held[Symbol.dispose]();
        remove(folder);
      });
    }
  }
}

/** What `describeLibrary` takes for the subject, and how the subject is found in the result. */
function identify(subject: object): { declaration: object; name: string; guid: string } {
  if (typeof subject === 'object' && 'fields' in subject) {
    const record = subject as RecordType;
    const guid = record.guid ?? deriveGuid(NULL_GUID, record.name);
    return { declaration: defineType({ ...record, guid }), name: record.name, guid };
  }
  const model = coclassModelOf(subject) ?? modelOf(subject as InterfaceType);
  return { declaration: subject, name: model.name, guid: 'clsid' in model ? model.clsid : model.iid };
}

/**
 * The ITypeInfo of an interface, a coclass or the model of a struct, as a new reference that the caller releases. It
 * needs no registration, and any thread may call it. For a dual interface it is the dispatch view.
 */
export function typeInfoOf(subject: object): number {
  let info = infos.get(subject);
  if (info === undefined) {
    const { declaration, name, guid } = identify(subject);
    const held = new Holdings();
    onShutdown(() => held[Symbol.dispose]());
    const isStandard = STANDARD_ENTRIES.some((entry) => entry.guid === guid);
    const library = isStandard ? held.load('stdole2.tlb') : loadLibraryOf(declaration, name, guid, held);
    info = held.keep(fetch(library, 'ITypeLib.GetTypeInfoOfGuid', held.guid(guid)));
    infos.set(subject, info);
  }
  return addRef(info);
}
