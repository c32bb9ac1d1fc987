import { receiveError } from '../../ground/errors/error-info.js';
import { addressOf, offsetOf, Outgoing } from '../../ground/host/frame.js';
import { host } from '../../ground/host/host.js';
import { readI32, write32, writeF64 } from '../../ground/memory/access.js';
import { allocate } from '../../ground/memory/allocation.js';
import { ARGUMENT_SIZE } from '../../model/index.js';
import { OutgoingCall } from '../calls/outgoing.js';
import type { Plan } from '../calls/plan.js';
import { type Block, call, closure, Code, exit, get, object, plus, set, THIS } from '../code/code.js';
import { compile } from '../code/compile.js';
import { Cell } from '../pointers/cell.js';
import { vouchFor } from '../pointers/vouch.js';
import type { Codec } from '../types/codec.js';
import { plainStagesOf, type Stages } from '../types/stages.js';
import { withLentThread } from './lent-thread.js';

/** The host reads this many arguments from a record, whatever its count. */
const RECORD_ARGUMENTS = 128;

interface Phases {
  readonly send: () => void;
  readonly receive: () => unknown;
  readonly release: () => void;
}

/** The same call with its record on the heap, where it can outlive this turn of the event loop. It lends nothing. */
class HeapCall extends OutgoingCall {
  #address(offset: number): Code {
    return plus(this.at, addressOf(offset));
  }

  override word(offset: number): Code {
    return call(readI32, this.#address(offset));
  }

  override setWord(offset: number, value: unknown): Block {
    return call(write32, this.#address(offset), value as Code);
  }

  override clear(): Block {
    return undefined;
  }

  protected override setTarget(): Block {
    return call(writeF64, this.#address(Outgoing.target), this.callee.address);
  }

  protected override stages(codec: Codec): Stages {
    return plainStagesOf(codec);
  }

  protected override reserve(size: Code | number): Code {
    return call(allocate, size);
  }
}

/** A method of any signature, as a function that calls it without blocking the event loop. */
export function compileAwaited(plan: Plan, slot: number): (cell: Cell, values: readonly unknown[]) => Promise<unknown> {
  host();
  const { member } = plan;
  const [cell, partner, address] = ['cell', 'partner', 'address'].map((name) => get(THIS, name));
  const failure = (hresult: Code): Code =>
    call(
      receiveError,
      hresult,
      member,
      object([
        ['address', address],
        ['iid', get(cell, 'iid')],
        ['partner', partner],
      ]),
    );
  const outgoing = new HeapCall(plan, { slot, address, member, partner, lineage: get(cell, 'lineage'), failure });
  const phases = object([
    ['send', closure(outgoing.explained(outgoing.send()))],
    ['receive', closure(outgoing.explained(outgoing.receive()))],
    ['release', closure(outgoing.release())],
  ]);
  const begin = compile<(this: object, ...values: unknown[]) => Phases>(outgoing.inputs, [
    outgoing.checkCount(),
    set(outgoing.at, get(THIS, 'at')),
    exit(phases),
  ]);
  return (cell, values) => {
    vouchFor(cell, slot, member);
    return withLentThread(cell, member, async ({ partner, target, scratch, run }) => {
      const record = scratch.allocate(outgoing.size + ARGUMENT_SIZE * RECORD_ARGUMENTS);
      const { send, receive, release } = begin.call(
        { cell, partner, address: target, at: offsetOf(record) },
        ...values,
      );
      try {
        send();
        await run(record);
        return receive();
      } finally {
        release();
      }
    });
  };
}
