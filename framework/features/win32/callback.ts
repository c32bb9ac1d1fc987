import { withRecord } from '../../core/calls/incoming-record.js';
import { compileIncoming } from '../../core/calls/incoming.js';
import { type Plan, planSignature } from '../../core/calls/plan.js';
import { customType } from '../../core/types/codec-for.js';
import type { AnyParameter, ComType } from '../../ground/declarations/com-type.js';
import type { ArgumentsOf, ResultDeclaration, ResultOf } from '../../ground/declarations/signature-types.js';
import { describeSignature } from '../../ground/declarations/signature.js';
import { failureOf } from '../../ground/errors/error-info.js';
import { reportImplementationError } from '../../ground/errors/reporting.js';
import { aboutValue, wrongType } from '../../ground/errors/value-error.js';
import { addressOf, Incoming } from '../../ground/host/frame.js';
import { readF32, readF64, readU64, write64, writeF32, writeF64 } from '../../ground/memory/access.js';
import { ARGUMENT_SIZE, POINTER_SIZE, type TypeModel, usesFloatRegister } from '../../model/index.js';
import { koffi } from './koffi.js';

type Closure = (...values: unknown[]) => unknown;

// koffi only moves the registers. The conversions are the ones that methods use.
const REGISTERS = {
  float: { read: readF32, write: writeF32 },
  double: { read: readF64, write: writeF64 },
  uint64_t: { read: readU64, write: (address: number, value: number) => write64(address, BigInt(value)) },
};

function registerOf(type: TypeModel | 'void' | undefined): keyof typeof REGISTERS {
  return typeof type !== 'object' || !usesFloatRegister(type) ? 'uint64_t' : type.kind === 'f32' ? 'float' : 'double';
}

/** What the callbacks of the innermost running function have thrown. */
let thrown: unknown[] | undefined;

/** Runs a function, and then throws the first error of its callbacks, which is the cause of any error of its own. */
export function rethrowingCallbackErrors<Result>(call: () => Result): Result {
  const outer = thrown;
  const errors: unknown[] = (thrown = []);
  let result: Result;
  try {
    result = call();
  } catch (error) {
    throw errors.length > 0 ? errors[0] : error;
  } finally {
    thrown = outer;
  }
  if (errors.length > 0) throw errors[0];
  return result;
}

/** A native function for one signature that runs whichever closure it is given. */
class Trampoline {
  readonly #pointer: unknown;
  closure: Closure | undefined;
  onError: (error: unknown) => void = () => {};

  constructor(private readonly plan: Plan) {
    const inputs = Array.from({ length: plan.argumentCount }, (_, argument) => {
      const parameter = plan.parameters.find((candidate) => candidate.argument === argument);
      return registerOf(parameter?.passing === 'value' ? parameter.model.type : undefined);
    });
    const output = registerOf(plan.signature.returns);
    const handle = compileIncoming<Trampoline>(plan, {
      member: { kind: 'method', key: 'run' },
      targetOf: (trampoline) => trampoline,
      report(trampoline, error) {
        trampoline.onError(error);
        return failureOf(error, plan.member).hresult;
      },
    });
    const receive = (...values: number[]): number | bigint => {
      const fill = (at: number): void => {
        const first = addressOf(at + Incoming.arguments);
        inputs.forEach((register, index) => REGISTERS[register].write(first + ARGUMENT_SIZE * index, values[index]));
        handle(this, at);
      };
      const size = Incoming.arguments + ARGUMENT_SIZE * inputs.length;
      return withRecord(size, fill, (result) => REGISTERS[output].read(addressOf(result)));
    };
    this.#pointer = koffi().register(receive, koffi().pointer(koffi().proto(output, inputs)));
  }

  run(...values: unknown[]): unknown {
    if (this.closure) return this.closure(...values);
    throw new ReferenceError(`${this.plan.member} was called after it had ended; make it last with keep()`);
  }

  get address(): bigint {
    return koffi().address(this.#pointer);
  }
}

/** A callback that outlives the call that it is passed to. */
export class KeptCallback implements Disposable {
  #address: bigint;

  constructor(
    address: bigint,
    private readonly end: () => void,
  ) {
    this.#address = address;
  }

  /** The native function, borrowed. */
  get value(): bigint {
    if (this.#address === 0n) throw aboutValue(new ReferenceError('this callback has been disposed'));
    return this.#address;
  }

  [Symbol.dispose](): void {
    if (this.#address !== 0n) this.end();
    this.#address = 0n;
  }
}

export interface CallbackType<Signature> extends ComType<never, Signature | KeptCallback | null> {
  /** A callback that lasts until it is disposed, for a function that stores it. */
  keep(closure: Signature): KeptCallback;
}

/** The type of a function pointer, declared as a method is. A closure that is passed for it lasts for that call. */
export function callback<
  const List extends readonly AnyParameter[],
  Result extends ResultDeclaration | undefined = undefined,
>(
  name: string,
  parameters: List,
  result?: Result,
): CallbackType<(...values: ArgumentsOf<List, 'narrow'>) => ResultOf<List, Result, false, 'wide'>> {
  const signature = describeSignature(parameters, result);
  const report = (error: unknown): void => reportImplementationError(error, name);
  // Trampolines are reused and never freed, so that a late call from native code finds one, and not a crash.
  const spare: Trampoline[] = [];
  const kept = new WeakSet<KeptCallback>();
  const lease = (closure: unknown, onError: (error: unknown) => void): KeptCallback => {
    if (typeof closure !== 'function') throw wrongType(`a function, or what ${name}.keep gave`, closure);
    const trampoline = spare.pop() ?? new Trampoline(planSignature(name, signature, false));
    Object.assign(trampoline, { closure, onError });
    const leased = new KeptCallback(trampoline.address, () => {
      spare.push(Object.assign(trampoline, { closure: undefined, onError: report }));
    });
    kept.add(leased);
    return leased;
  };

  const transient = new Map<number, KeptCallback>();
  const type = customType(
    name,
    { kind: 'address' },
    {
      size: POINTER_SIZE,
      read: () => null,
      write(address, value) {
        if (value === null) return;
        if (value instanceof KeptCallback && kept.has(value)) return write64(address, value.value);
        const errors = thrown;
        const leased = lease(value, errors ? (error) => void errors.push(error) : report);
        transient.set(address, leased);
        write64(address, leased.value);
      },
      free(address) {
        transient.get(address)?.[Symbol.dispose]();
        transient.delete(address);
      },
    },
  );
  return Object.assign(type, { keep: (closure: unknown) => lease(closure, report) }) as never;
}
