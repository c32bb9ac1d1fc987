// Compares interfaces with the C vtables in the headers of widl and MIDL.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ancestryOf, type InterfaceModel } from '../../framework/model/index.js';
import { slotNameOf } from '../../idl/bindings/member-keys.js';
import type { Corpus } from './corpus.js';

interface Vtable {
  name: string;
  iid: string;
  slots: string[];
  /** It lies under `#if 0`. */
  isHidden: boolean;
}

interface Header {
  vtables: Vtable[];
  includes: string[];
}

const headers = new Map<string, Header>();

/** Where a method returns a struct, some of the SDK's headers give its slot once for each kind of compiler. */
function slotsIn(body: string): string[] {
  const once = body.replace(/^#if !defined\(_WIN32\)$[^]*?^#else$/gm, '');
  return [...once.matchAll(/^ {4}(?: {4})?\S.*\( ?\w+ \*(\w+) ?\)\((?: | void\);)?$/gm)].map(([, slot]) => slot);
}

/** The ranges of the text that lie under `#if 0`. */
function hiddenRangesIn(text: string): [start: number, end: number][] {
  const ranges: [number, number][] = [];
  const open: (number | undefined)[] = [];
  for (const { 1: directive, 2: rest, index } of text.matchAll(/^ *# *(if|el|endif)(.*)/gm)) {
    const start = directive === 'if' ? undefined : open.pop();
    if (start !== undefined) ranges.push([start, index]);
    if (directive !== 'endif') open.push(directive === 'if' && /^ +0\b/.test(rest) ? index : undefined);
  }
  return ranges;
}

function readHeader(path: string): Header {
  const known = headers.get(path);
  if (known) return known;
  const text = readFileSync(path, 'latin1').replaceAll('\r', '');
  const guids = new Map<string, string>();
  for (const [, name, numbers] of text.matchAll(/^DEFINE_GUID\(D?IID_(\w+), ([^)]*)\);/gm)) {
    guids.set(name, numbers.replace(/0x|[, ]/g, '').replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-'));
  }
  for (const [, iid, name] of text.matchAll(/MIDL_INTERFACE\("([\w-]+)"\)\s+(\w+)/g))
    guids.set(name, iid.toLowerCase());
  const hidden = hiddenRangesIn(text);
  const vtables = [...text.matchAll(/^ *typedef struct (\w+)Vtbl\s+\{$([^]*?)^ *\} \1Vtbl;/gm)].map(
    ({ 1: name, 2: body, index }) => ({
      name,
      iid: guids.get(name) ?? '',
      slots: slotsIn(body),
      isHidden: hidden.some(([start, end]) => start < index && index < end),
    }),
  );
  const header = { vtables, includes: [...text.matchAll(/^# *include *[<"](.+?)[>"]/gm)].map(([, name]) => name) };
  headers.set(path, header);
  return header;
}

/** The vtables of a header, and then those of all that it includes. */
function visibleVtables(path: string, folders: readonly string[]): Vtable[] {
  const paths = new Set([path]);
  for (const each of paths) {
    for (const name of readHeader(each).includes) {
      const found = folders
        .flatMap((folder) => [join(folder, name), join(folder, name.toLowerCase())])
        .find(existsSync);
      if (found) paths.add(found);
    }
  }
  return [...paths].flatMap((each) => readHeader(each).vtables);
}

/** MIDL defines a dispinterface that is outside the library in the type library alone. */
function isInTypeLibraryAlone({ kind, name, iid }: InterfaceModel, header: string): boolean {
  const library = header.replace(/\.h$/, '.tlb');
  if (kind !== 'dispatch' || !existsSync(library)) return false;
  const bytes = iid
    .split('-')
    .map((part, index) => (index < 3 ? Buffer.from(part, 'hex').reverse() : Buffer.from(part, 'hex')));
  const file = readFileSync(library);
  return (
    !readHeader(header).vtables.some((one) => one.name === name) &&
    file.includes(name) &&
    file.includes(Buffer.concat(bytes))
  );
}

function differenceIn(model: InterfaceModel, vtables: Vtable[]): string | undefined {
  const candidates = vtables.filter(({ iid }) => iid === model.iid);
  // widl spells a WinRT name with its namespaces, and an instance with its arguments.
  const isNamed = ({ name }: Vtable): boolean =>
    model.runtimeName === undefined
      ? name === model.name
      : name.includes(model.runtimeName.replace(/<.*/, '').replace(/.*\./, ''));
  const vtable = candidates.find(isNamed);
  if (!vtable) return `the header has no interface of that name with the IID ${model.iid}`;
  if (vtable.slots.length !== model.slotCount)
    return `${model.slotCount} slots, but the header has ${vtable.slots.length}`;
  for (const owner of model.kind === 'dispatch' ? [] : ancestryOf(model)) {
    for (const method of owner.methods) {
      const theirs = vtable.slots[method.slot ?? -1];
      // widl puts the interface's name before a method that hides an inherited one.
      const names = [slotNameOf(method), `${owner.name}_${slotNameOf(method)}`];
      if (!names.includes(theirs)) return `slot ${method.slot} is ${names[0]}, but the header has ${theirs}`;
    }
  }
  return undefined;
}

/** What differs between the interfaces and the header, which must have no others than those reported as omitted. */
export function compareVtables(models: InterfaceModel[], omitted: string[], header: string, corpus: Corpus): string[] {
  const vtables = visibleVtables(header, corpus.headerFolders);
  // WinRT headers define an instance only where the IDL lists it, while the importer makes every one that is used.
  const comparable = models.filter(
    ({ runtimeName, iid }) => !runtimeName?.includes('<') || vtables.some((one) => one.iid === iid),
  );
  const differences = comparable.flatMap((model) => {
    const difference = differenceIn(model, vtables);
    return difference && !isInTypeLibraryAlone(model, header) ? [`${model.name}: ${difference}`] : [];
  });
  const isAccountedFor = ({ name, iid }: Vtable): boolean =>
    models.some((model) => model.iid === iid || name === `Async${model.name}`) ||
    omitted.some((one) => name === one || name === `Async${one}`);
  const missing = readHeader(header).vtables.filter((vtable) => !vtable.isHidden && !isAccountedFor(vtable));
  return [
    ...differences,
    ...missing.map(({ name }) => `${name}: the header has it, but it is neither imported nor reported`),
  ];
}
