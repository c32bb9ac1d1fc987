// A proxy calls by the shape that is registered, which may not be the one that was declared here.
import { Cell } from './cell.js';
import { isProxy } from './unknown.js';

const guards = new WeakMap<Cell, (slot: number) => void>();

/** Throws unless a slot may be called through a pointer. Once all of them may, its methods no longer ask. */
export function vouchFor(cell: Cell, slot: number, member: string): void {
  const { kind } = cell;
  const address = cell.enter(member);
  try {
    if (cell.methods === kind.methods) return;
    const guard = guards.get(cell) ?? (kind.vouch && isProxy(address) ? kind.vouch(kind.type, address) : undefined);
    if (!guard) return void (cell.methods = kind.methods);
    guards.set(cell, guard);
    guard(slot);
  } finally {
    cell.leave();
  }
  cell.require(member);
}
