// The functions on a pointer's prototype, which call its vtable.
import { type InterfaceType, modelOf } from '../../ground/declarations/interface-type.js';
import { receiveError } from '../../ground/errors/error-info.js';
import { host } from '../../ground/host/host.js';
import type { MethodModel } from '../../model/index.js';
import { type Callee, compileOutgoing } from '../calls/outgoing.js';
import { planSignature } from '../calls/plan.js';
import { anyOf, call, Code, get, op, put, set, THIS, variable, when } from '../code/code.js';
import { slotlessCallOf } from './behaviour.js';
import { CELL, Cell, requireCell } from './cell.js';
import { vouchFor } from './vouch.js';

export type PointerMethod = (this: unknown, ...values: unknown[]) => unknown;

function memberOf({ type }: Cell, { key }: MethodModel): string {
  return `${modelOf(type).name}.${key}`;
}

/** The cell of a receiver, which must be a pointer to an interface that has the method. */
function cellWith(pointer: unknown, method: MethodModel, member: string): Cell {
  const cell = requireCell(pointer, member);
  if (cell.kind.has(method)) return cell;
  throw new TypeError(`${member} was called on a pointer to ${modelOf(cell.type).name}`);
}

function admit(pointer: unknown, method: MethodModel, member: string): Cell {
  const cell = cellWith(pointer, method, member);
  if (cell.address === 0) cell.require(memberOf(cell, method));
  if (cell.kind.vouch) vouchFor(cell, Number(method.slot), member);
  return cell;
}

function failureOf(hresult: number, cell: Cell, method: MethodModel, address: number): Error {
  return receiveError(hresult, memberOf(cell, method), { address, iid: cell.iid });
}

const settle = (cell: Cell): void => cell.finishDisposal();

function compileSlot(method: MethodModel, slot: number, member: string): PointerMethod {
  host();
  const [cell, address] = [variable(), variable()];
  const callee: Callee = {
    slot,
    address,
    member: call(memberOf, cell, method),
    lineage: get(cell, 'lineage'),
    failure: (hresult) => call(failureOf, hresult, cell, method, address),
  };
  const isDisposed = op(get(cell, 'address'), '===', 0);
  const isDoubtful = anyOf(op(cell, '===', undefined), op(get(get(cell, 'methods'), slot), '!==', method), isDisposed);
  const count = (step: number): Code => put(cell, 'calls', op(get(cell, 'calls'), '+', step));
  const opening = [
    set(cell, get(op(THIS, '??', 0), CELL)),
    when(isDoubtful, set(cell, call(admit, THIS, method, member))),
    set(address, get(cell, 'address')),
  ];
  const end = [count(-1), when(isDisposed, call(settle, cell))];
  return compileOutgoing(planSignature(member, method, true), callee, { opening, begin: count(1), end });
}

const compiled = new WeakMap<MethodModel, PointerMethod>();

/** The function for a member of an interface. All that inherit a slot share one, so a call site sees one target. */
export function methodFor(type: InterfaceType, method: MethodModel): PointerMethod {
  const { kind, key, slot, reason } = method;
  const member = `${modelOf(type).name}.${key}`;
  if (kind === 'gap') {
    return () => {
      throw new TypeError(`${member} cannot be called: it is a gap in the declaration (${reason})`);
    };
  }
  if (slot === undefined) {
    const invoke = slotlessCallOf(type, 'call');
    return function (...values) {
      return invoke(method, member, cellWith(this, method, member), values);
    };
  }
  let own = compiled.get(method);
  if (!own) compiled.set(method, (own = compileSlot(method, slot, member)));
  return own;
}
