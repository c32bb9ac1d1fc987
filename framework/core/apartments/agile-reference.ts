import type { ComPointer, ComPtr } from '../../ground/declarations/com-ptr.js';
import { type InterfaceType, type IUnknown, modelOf } from '../../ground/declarations/interface-type.js';
import { ComError } from '../../ground/errors/com-error.js';
import { HResult } from '../../ground/errors/hresult.js';
import { describeValue } from '../../ground/errors/value-error.js';
import { collectReleased, isHostOpen, onShutdown } from '../../ground/host/host.js';
import { isMainThread } from '../../ground/host/thread.js';
import { bytesOfGuid } from '../../ground/memory/access.js';
import { requireCell } from '../pointers/cell.js';
import { adopt } from '../pointers/pointer-class.js';
import { innerPointer } from '../pointers/scope.js';
import { queryInterface, release } from '../pointers/unknown.js';
import { referenceHost } from './binding.js';

/** The one property that a structured clone keeps: `process id:reference id:IID`. */
const TICKET = 'tscom.AgileReference';
const TICKET_FORM = /^(\d+):(\d{1,15}):([\da-f-]{36})$/;

/** What `from` gives the constructor in place of a pointer. */
class Claimed {
  constructor(
    readonly id: number,
    readonly iid: string,
    readonly type: InterfaceType,
  ) {}
}

const collected = new FinalizationRegistry<number>((id) => {
  if (isHostOpen()) referenceHost().abandonReference(id);
});

// With the main thread goes the process, so nobody will claim what is still in a message.
function revokeUnclaimed(): void {
  if (isMainThread()) referenceHost().revokeUnclaimedReferences();
}

/** The error for a pointer that no other thread could be given. */
export function notAgile(hresult: number, type: InterfaceType, member: string): ComError {
  const lacksProxy = [HResult.E_NOINTERFACE, HResult.REGDB_E_IIDNOTREG].some((code) => code === hresult >>> 0);
  const problem = `the object is not agile, and ${modelOf(type).name} has no registered proxy to reach it through`;
  return new ComError(hresult, lacksProxy ? problem : undefined, { member });
}

function register(pointer: unknown): Claimed {
  const inner = (pointer as { [innerPointer]?: unknown } | null | undefined)?.[innerPointer];
  const cell = requireCell(inner ?? pointer, 'AgileReference');
  const address = cell.enter('AgileReference');
  try {
    const id = referenceHost().createReference(address, bytesOfGuid(cell.iid));
    if (id < 0) throw notAgile(id, cell.type, 'AgileReference');
    return new Claimed(id, cell.iid, cell.type);
  } finally {
    cell.leave();
  }
}

/** Holds an object for any thread of the process. Send it in a message, and receive it with `AgileReference.from`. */
export class AgileReference<I extends IUnknown = IUnknown> implements Disposable {
  #held: Claimed | undefined;

  constructor(pointer: ComPointer<I>) {
    const held = (this.#held = pointer instanceof Claimed ? pointer : register(pointer));
    collected.register(this, held.id, this);
    onShutdown(revokeUnclaimed);
    // Cloning reads this, which is the only sign that a copy is on its way and must outlive a collected original.
    Object.defineProperty(this, TICKET, {
      enumerable: true,
      get: (): string => {
        const { id, iid } = this.#require('sending it');
        referenceHost().noteReferenceSent(id);
        return `${process.pid}:${id}:${iid}`;
      },
    });
  }

  /** A reference of this thread's own, from one that came by `postMessage` or `workerData`. */
  static from<I extends IUnknown>(received: unknown, type: InterfaceType<I>): AgileReference<I> {
    modelOf(type);
    const ticket = (received as Record<string, unknown> | null | undefined)?.[TICKET];
    const [, pid, sent, iid] = (typeof ticket === 'string' && TICKET_FORM.exec(ticket)) || [];
    if (!pid || !iid) {
      throw new TypeError(`AgileReference.from: expected a sent AgileReference, but got ${describeValue(received)}`);
    }
    if (Number(pid) !== process.pid) {
      throw new ReferenceError('AgileReference.from: the reference was made in another process, and works only there');
    }
    const id = referenceHost().claimReference(Number(sent));
    if (id === 0) {
      throw new ReferenceError(
        'AgileReference.from: the reference is stale: its sender has disposed it, or has let go of it and this ' +
          'message was already claimed. Dispose the original only once the receiver has called AgileReference.from',
      );
    }
    return new AgileReference<I>(new Claimed(id, iid, type) as unknown as ComPointer<I>);
  }

  /** A new pointer for this thread: to the interface that the reference has, or to another. */
  resolve(): ComPtr<I>;
  resolve<J extends IUnknown>(type: InterfaceType<J>): ComPtr<J>;
  resolve(asked?: InterfaceType): ComPtr<IUnknown> {
    const member = 'AgileReference.resolve';
    const held = this.#require(member);
    const type = asked ?? held.type;
    const { iid, name } = modelOf(type);
    const pointer = referenceHost().resolveReference(held.id);
    if (pointer < 0) {
      const hasEnded = pointer >>> 0 === HResult.RPC_E_DISCONNECTED;
      throw new ComError(pointer, hasEnded ? "the object's thread or process has ended" : undefined, { member });
    }
    if (iid === held.iid) return adopt(pointer, type);
    const result = queryInterface(pointer, iid);
    release(pointer);
    if (result > 0) return adopt(result, type);
    const lacks = result >>> 0 === HResult.E_NOINTERFACE;
    throw new ComError(result, lacks ? `the object does not offer ${name} to this thread` : undefined, { member });
  }

  /** Lets go of the object. Copies that no receiver has claimed yet become stale. */
  [Symbol.dispose](): void {
    const held = this.#held;
    this.#held = undefined;
    collected.unregister(this);
    if (!held || !isHostOpen()) return;
    referenceHost().revokeReference(held.id);
    collectReleased();
  }

  #require(action: string): Claimed {
    if (this.#held) return this.#held;
    throw new ReferenceError(`${action}: this AgileReference cannot be used, because it has been disposed`);
  }
}
