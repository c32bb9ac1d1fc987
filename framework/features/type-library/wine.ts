// Where Wine's type libraries depart from Microsoft's documentation.
import { isWine } from '../../ground/host/wine.js';
import { POINTER_SIZE, type TypeModel } from '../../model/index.js';
import { ENTRY_KINDS, type StoredValue, type TypeEntry, TypeFlag, Vt } from './entries.js';
import { entryCountOf, Segment, segmentOf } from './library-file.js';

/** Automation types that Wine's marshaler lacks. */
export function wineCannotCarry({ kind }: TypeModel): boolean {
  return (kind === 'currency' || kind === 'decimal') && isWine();
}

/** Wine's stub loads an interface's whole type library before it asks the object: asking for all takes minutes. */
export function askingLoadsLibrary(): boolean {
  return isWine();
}

const SAVED_TYPES: readonly number[] = [Vt.i8, Vt.u8, Vt.i16, Vt.u16, Vt.i32, Vt.u32, Vt.f32, Vt.bstr];

// Places in the file, whose format starts with "MSFT".
const ENTRY_SIZE = 0x64;
const TYPE_FLAGS = 0x30;
const KIND_MASK = 0xf;
const VTABLE_SIZE = 0x4e;
const INSTANCE_SIZE = 0x50;
const BASE = 0x54;
const STRING_PREFIX = 6;
const MEMBERS = 0x04;
const MEMBER_COUNTS = 0x18;
const MEMBER_INDEX_SIZE = 12;

/** Whether a .tlb file ends before its tables do. Wine would read past the end. */
export function isCutShort(file: Buffer): boolean {
  if (file.toString('latin1', 0, 4) !== 'MSFT') return false;
  try {
    let end = 0;
    for (let index = 0; index < Segment.count; index++) {
      const { start, size } = segmentOf(file, index);
      end = Math.max(end, start + size);
    }
    for (let index = 0; index < entryCountOf(file); index++) {
      const record = segmentOf(file, Segment.entries).start + ENTRY_SIZE * index;
      const members = file.readUInt16LE(record + MEMBER_COUNTS) + file.readUInt16LE(record + MEMBER_COUNTS + 2);
      const start = file.readUInt32LE(record + MEMBERS);
      if (members > 0) end = Math.max(end, start + 4 + file.readUInt32LE(start) + MEMBER_INDEX_SIZE * members);
    }
    return end > file.length;
  } catch {
    return true;
  }
}

/**
 * Wine's ICreateTypeLib2 gives structs no size, starts the slots of any dual interface at 7, lists IDispatch's methods
 * in a dispinterface, and loses or truncates most kinds of default value. Its reader is sound, so the saved file is put
 * right. On Windows this changes nothing.
 */
export class WineRepairs {
  readonly #isNeeded = isWine();
  readonly #standIns = new Map<string, StoredValue>();

  /** The flags to lay an entry out with. */
  flagsOf({ flags }: TypeEntry): number {
    return this.#isNeeded ? flags & ~TypeFlag.dual : flags;
  }

  /** What to save in place of the value: a string, which is long enough to be overwritten by any number. */
  standIn(stored: StoredValue): StoredValue {
    if (!this.#isNeeded || SAVED_TYPES.includes(stored.vt)) return stored;
    const value = `\u0001stand-in ${this.#standIns.size}\u0001`;
    this.#standIns.set(value, stored);
    return { vt: Vt.bstr, value };
  }

  apply(file: Buffer, entries: readonly TypeEntry[]): void {
    if (!this.#isNeeded) return;
    const table = segmentOf(file, Segment.entries).start;
    for (const [index, entry] of entries.entries()) {
      const record = table + ENTRY_SIZE * index;
      if (entry.size !== undefined) file.writeUInt32LE(entry.size, record + INSTANCE_SIZE);
      file.writeUInt32LE(entry.flags, record + TYPE_FLAGS);
      // A file lists a dual interface by its dispatch view.
      if (entry.flags & TypeFlag.dual) file[record] = (file[record] & ~KIND_MASK) | ENTRY_KINDS.indexOf('dispatch');
      if (entry.kind !== 'dispatch') continue;
      file.writeUInt16LE(POINTER_SIZE * entry.members().functions.length, record + VTABLE_SIZE);
      file.writeInt32LE(-1, record + BASE);
    }
    for (const [text, { vt, value }] of this.#standIns) {
      const record = file.lastIndexOf(text, undefined, 'latin1') - STRING_PREFIX;
      file.fill(0, record, record + STRING_PREFIX + text.length).writeUInt16LE(vt, record);
      if (vt === Vt.f64) file.writeDoubleLE(Number(value), record + 2);
      else file.writeBigUInt64LE(BigInt.asUintN(64, BigInt(value)), record + 2);
    }
  }
}
