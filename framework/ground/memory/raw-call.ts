// Unchecked calls with integer and pointer arguments, for the framework's own plumbing.
import { addressOf, frameF64, frameI32, Outgoing, pushFrame, REQUEST, TOP } from '../host/frame.js';
import { host } from '../host/host.js';

const HIGH_WORD = 2 ** 32;

/** How to read the result: a signed 32-bit integer, which an HRESULT is, or a pointer. */
export type RawResult = 'i32' | 'address';

function invoke(target: number, slot: number, values: readonly number[], partner: number, flags: number): number {
  const { call, callOnPartner } = host();
  const first = slot === Outgoing.FUNCTION ? 0 : 1;
  const top = frameI32[TOP];
  const offset = pushFrame(Outgoing.arguments + 8 * (first + values.length));
  frameF64[offset >> 3] = target;
  frameI32[(offset + Outgoing.slot) >> 2] = slot;
  frameI32[(offset + Outgoing.argumentCount) >> 2] = (first + values.length) | (flags << 16);
  let index = ((offset + Outgoing.arguments) >> 2) + 2 * first;
  for (let position = 0; position < values.length; position++) {
    frameI32[index++] = values[position];
    frameI32[index++] = Math.floor(values[position] / HIGH_WORD);
  }
  frameI32[REQUEST] = offset;
  try {
    if (partner === 0) call();
    else callOnPartner(partner, addressOf(offset));
  } finally {
    frameI32[TOP] = top;
  }
  return (offset + Outgoing.result) >> 2;
}

/** Calls a vtable slot and gives its signed 32-bit result. With a `partner`, that thread makes the call. */
export function callSlot(pointer: number, slot: number, values: readonly number[], partner = 0): number {
  return frameI32[invoke(pointer, slot, values, partner, slot < 3 ? 0 : Outgoing.HRESULT)];
}

/** The address of an export of a system DLL. */
export function systemFunctionAddress(library: string, name: string): number {
  const address = host().findSystemFunction(`${library}.dll`, name);
  if (address === 0) throw new Error(`${library}.dll has no export named ${name} on this system`);
  return address;
}

export interface RawFunction {
  (...values: number[]): number;
  /** Makes the call on a partner's thread, or here if that is 0: for functions that release interface pointers. */
  on(partner: number, ...values: number[]): number;
}

/** An export of a system DLL, looked up when it is first called. */
export function rawFunction(library: string, name: string, result: RawResult = 'i32'): RawFunction {
  let address = 0;
  const run = (partner: number, values: readonly number[]): number => {
    address ||= systemFunctionAddress(library, name);
    const index = invoke(address, Outgoing.FUNCTION, values, partner, 0);
    return result === 'i32' ? frameI32[index] : (frameI32[index] >>> 0) + frameI32[index + 1] * HIGH_WORD;
  };
  const direct = (...values: number[]): number => run(0, values);
  direct.on = (partner: number, ...values: number[]): number => run(partner, values);
  return direct;
}
