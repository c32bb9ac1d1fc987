// IUnknown on raw addresses.
import { HResult } from '../../ground/errors/hresult.js';
import { frameF64, TRANSFER_ADDRESS } from '../../ground/host/frame.js';
import { host } from '../../ground/host/host.js';
import { readAddress, writeGuid } from '../../ground/memory/access.js';
import { withScratch } from '../../ground/memory/allocation.js';
import { callSlot } from '../../ground/memory/raw-call.js';

/** Gives the pointer back, with one more reference. */
export function addRef(pointer: number): number {
  frameF64[TRANSFER_ADDRESS] = pointer;
  host().addRef();
  return pointer;
}

export function releaseHere(pointer: number): void {
  frameF64[TRANSFER_ADDRESS] = pointer;
  host().release();
}

export function release(pointer: number, partner = 0): void {
  if (partner === 0) releaseHere(pointer);
  else callSlot(pointer, 2, [], partner);
}

/** Calls a slot that takes `(REFIID, void**)`. It gives a new reference, or a negative HRESULT, or 0 for neither. */
export function querySlot(pointer: number, slot: number, iid: string): number {
  return withScratch(24, (memory) => {
    writeGuid(memory, iid);
    const hresult = callSlot(pointer, slot, [memory, memory + 16]);
    return hresult < 0 ? hresult : readAddress(memory + 16);
  });
}

/** A new reference to another interface, or a negative HRESULT. */
export function queryInterface(pointer: number, iid: string): number {
  return querySlot(pointer, 0, iid) || HResult.E_NOINTERFACE | 0;
}

const IID_CLIENT_SECURITY = '0000013d-0000-0000-c000-000000000046';

/** The vtable of the last pointer that was no proxy. The next is likely to have the same, and need not be asked. */
let plainVtable = 0;

export function isProxy(address: number): boolean {
  const vtable = readAddress(address);
  if (vtable === plainVtable) return false;
  const security = queryInterface(address, IID_CLIENT_SECURITY);
  if (security > 0) release(security);
  else plainVtable = vtable;
  return security > 0;
}
