// The fast path of a late-bound call, for arguments that are numbers, strings and booleans. It works in the frame.
import { type Context, LOCAL } from '../../../core/types/codec.js';
import { atParameter } from '../../../ground/errors/value-error.js';
import {
  addressOf,
  clearFrame,
  frameF64,
  frameI32,
  Outgoing,
  pushFrame,
  REQUEST,
  TOP,
} from '../../../ground/host/frame.js';
import { collectReleased, host } from '../../../ground/host/host.js';
import { ARGUMENT_SIZE, VARIANT_SIZE } from '../../../model/index.js';
import { clearVariant, readVariant, writeVariant } from '../../values/variant.js';
import { takeFailure } from '../dispatch-failure.js';
import { CallBlock, DispatchSlot, Dispid, DispParams, LOCALE_USER_DEFAULT, WRITING } from '../protocol.js';
import { type Member, Members } from './members.js';
import { lateValueOf } from './values.js';

const MAX_ARGUMENTS = 16;
/** Those of Invoke, with `this`. */
const NATIVE_ARGUMENTS = 9;
const RECORD_SIZE = Outgoing.arguments + ARGUMENT_SIZE * NATIVE_ARGUMENTS;
const HIGH_WORD = 2 ** 32;

export function isPlainCall({ extended }: Member, values: readonly unknown[]): boolean {
  for (const value of values) {
    if (typeof value !== 'number' && typeof value !== 'string' && typeof value !== 'boolean') return false;
  }
  return !extended && values.length <= MAX_ARGUMENTS;
}

/** Stores the address of one place in the frame at another. */
function link(from: number, to: number): void {
  frameI32[from >> 2] = addressOf(to);
  frameI32[(from >> 2) + 1] = addressOf(to) / HIGH_WORD;
}

function writeRecord(record: number, target: number, { dispid, facts }: Member, flags: number, locale: number): void {
  const block = record + RECORD_SIZE;
  const first = record + Outgoing.arguments + ARGUMENT_SIZE;
  frameF64[(record + Outgoing.target) >> 3] = target;
  frameI32[(record + Outgoing.slot) >> 2] = DispatchSlot.invoke;
  frameI32[(record + Outgoing.argumentCount) >> 2] = NATIVE_ARGUMENTS | (Outgoing.HRESULT << 16);
  frameI32[first >> 2] = dispid;
  link(first + ARGUMENT_SIZE, block + CallBlock.nullIid);
  frameI32[(first + 2 * ARGUMENT_SIZE) >> 2] = locale;
  frameI32[(first + 3 * ARGUMENT_SIZE) >> 2] = flags;
  link(first + 4 * ARGUMENT_SIZE, block);
  if (!(flags & WRITING || facts?.isVoid)) link(first + 5 * ARGUMENT_SIZE, block + CallBlock.result);
  link(first + 6 * ARGUMENT_SIZE, block + CallBlock.exception);
  link(first + 7 * ARGUMENT_SIZE, block + CallBlock.argumentError);
}

function writeParameters(block: number, flags: number, values: readonly unknown[]): void {
  const variants = block + CallBlock.arguments;
  const count = values.length;
  for (let index = 0; index < count; index++) {
    writeVariant(addressOf(variants + VARIANT_SIZE * index), values[count - 1 - index], LOCAL);
  }
  if (count > 0) link(block + DispParams.arguments, variants);
  frameI32[(block + DispParams.count) >> 2] = count;
  frameI32[(block + CallBlock.argumentError) >> 2] = -1;
  if (!(flags & WRITING)) return;
  const dispids = variants + VARIANT_SIZE * count;
  frameI32[dispids >> 2] = Dispid.propertyPut;
  link(block + DispParams.dispids, dispids);
  frameI32[(block + DispParams.namedCount) >> 2] = 1;
}

/** What errors call an argument that has no name. */
export function positionName(index: number): string {
  return `#${index + 1}`;
}

export function invokePlain(
  { cell, context }: Members,
  member: Member,
  flags: number,
  values: readonly unknown[],
): unknown {
  const top = frameI32[TOP];
  const size = RECORD_SIZE + CallBlock.arguments + VARIANT_SIZE * values.length + 8;
  cell.require(member.label);
  const record = pushFrame(size);
  const address = cell.enter(member.label);
  const block = addressOf(record + RECORD_SIZE);
  clearFrame(record, size);
  try {
    writeRecord(record, address, member, flags, cell.lineage?.locale ?? LOCALE_USER_DEFAULT);
    writeParameters(record + RECORD_SIZE, flags, values);
    frameI32[REQUEST] = record;
    host().call();
    const hresult = frameI32[(record + Outgoing.result) >> 2];
    if (hresult >= 0) return takeResult(block + CallBlock.result, member, context);
    const names = values.map((_, index) =>
      flags & WRITING && index === values.length - 1 ? 'value' : positionName(index),
    );
    throw takeFailure(hresult, { member: member.label, names, block, address, partner: 0 });
  } finally {
    for (let index = 0; index < values.length; index++) {
      clearVariant(block + CallBlock.arguments + VARIANT_SIZE * index, LOCAL);
    }
    frameI32[TOP] = top;
    cell.leave();
    collectReleased();
  }
}

function takeResult(variant: number, { label }: Member, context: Context): unknown {
  try {
    return lateValueOf(readVariant(variant, context));
  } catch (error) {
    throw atParameter(error, label, 'output', 'result');
  } finally {
    clearVariant(variant, LOCAL);
  }
}
