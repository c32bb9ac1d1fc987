import type { ComPointer, ComPtr } from '../../ground/declarations/com-ptr.js';
import { type InterfaceType, IUnknown, modelOf, resolveReference } from '../../ground/declarations/interface-type.js';
import { ComError } from '../../ground/errors/com-error.js';
import { addressOf } from '../../ground/host/frame.js';
import { host } from '../../ground/host/host.js';
import {
  bytesOfGuid,
  clearAddress,
  loadAddress,
  readAddress,
  storeAddress,
  takeAddress,
  writeAddress,
} from '../../ground/memory/access.js';
import { type InterfaceReference, POINTER_SIZE, type QueriedType } from '../../model/index.js';
import { Cell, CELL, type PointerKind } from '../pointers/cell.js';
import { adopt, adoptAs, borrowPointer, pointerKindOf } from '../pointers/pointer-class.js';
import { addRef, release } from '../pointers/unknown.js';
import type { Codec, Context } from '../types/codec.js';
import { withStages } from '../types/stages.js';
import { acquire, extendsType } from './acquire.js';

/** A new reference, in the other apartment, to what one side of a call holds. */
export function crossPointer(partner: number, pointer: number, type: InterfaceType, toPartner: boolean): number {
  const { name, iid } = modelOf(type);
  const result = host().crossPointer(partner, pointer, bytesOfGuid(iid), toPartner);
  if (result > 0) return result;
  const problem = `a pointer to ${name} could not cross to another thread: its object must be agile, or the interface registered`;
  throw new ComError(result, problem);
}

/** A TypeScript pointer, with a reference of its own, to what a native pointer points at. */
export function receivePointer(pointer: number, type: InterfaceType, context: Context): ComPtr<IUnknown> {
  // Marshaling a proxy may call its server.
  if (context.partner !== 0) context.lineage?.prepare?.(pointer, context.partner);
  const owned = context.partner === 0 ? addRef(pointer) : crossPointer(context.partner, pointer, type, false);
  const result = adopt(owned, type, context.lineage);
  context.created?.push(result);
  return result;
}

/** An owned native pointer for a pointer, an implementation or anything else that can stand for one. */
export function sendPointer(value: unknown, type: InterfaceType, context: Context): number {
  const pointer = acquire(value, type);
  if (context.partner === 0) return pointer;
  try {
    return crossPointer(context.partner, pointer, type, true);
  } finally {
    release(pointer);
  }
}

/**
 * An interface pointer, whose type may depend on a sibling. One that does not has its kind in `fixed` once `kindIn` has
 * been asked: a property that is set only once is a constant to V8, where a variable is not.
 */
function codecOfKind(kindIn: (context: Context) => PointerKind, fixed: { kind?: PointerKind } = {}): Codec {
  const fits = ({ type }: Cell, context: Context): boolean => extendsType(type, kindIn(context).type);
  const receive = (pointer: number, context: Context): object | null =>
    pointer === 0 ? null : receivePointer(pointer, kindIn(context).type, context);
  const codec: Codec = {
    size: POINTER_SIZE,
    read: (address, context) => receive(readAddress(address), context),
    write(address, value, context) {
      if (value !== null) writeAddress(address, sendPointer(value, kindIn(context).type, context));
    },
    free(address, context) {
      const pointer = takeAddress(address);
      if (pointer !== 0) release(pointer, context.partner);
    },
  };
  return withStages(codec, {
    isSimple: true,
    lend(at, value, context) {
      const cell = (value as { [CELL]?: Cell } | null | undefined)?.[CELL];
      return cell !== undefined && (cell.kind === fixed.kind || fits(cell, context)) ? cell.lend(at) : undefined;
    },
    store(at, value, context) {
      const cell = (value as { [CELL]?: Cell } | null | undefined)?.[CELL];
      const isReady = cell !== undefined && cell.kind === fixed.kind && cell.address !== 0 && context.partner === 0;
      if (isReady) storeAddress(at, addRef(cell.address));
      else codec.write(addressOf(at), value, context);
    },
    endLoan: (cell: Cell) => cell.leave(),
    take(at, context) {
      const address = loadAddress(at);
      if (address === 0) return null;
      const pointer = adoptAs(address, fixed.kind ?? kindIn(context), context.lineage);
      clearAddress(at);
      context.created?.push(pointer as ComPointer);
      return pointer;
    },
    borrow(at, context) {
      const address = loadAddress(at);
      return address === 0 || context.partner !== 0
        ? receive(address, context)
        : borrowPointer(address, fixed.kind ?? kindIn(context));
    },
    expire: (pointer, ending) => (pointer as { [CELL]?: Cell } | null | undefined)?.[CELL]?.expire(ending),
  });
}

/** A pointer to an interface, which may be declared later than this is made. */
export function interfaceCodec(typeOf: () => InterfaceType): Codec {
  const fixed: { kind?: PointerKind } = {};
  return codecOfKind(() => (fixed.kind ??= pointerKindOf(typeOf())), fixed);
}

export function referenceCodec(reference: InterfaceReference): Codec {
  return interfaceCodec(() => resolveReference(reference));
}

export function queriedCodec({ iidIs }: QueriedType): Codec {
  return codecOfKind((context) =>
    pointerKindOf((context.siblings?.[iidIs] as InterfaceType | null | undefined) ?? IUnknown),
  );
}
