// A call from native code to TypeScript, of any signature, as the stages of its types in order. Outputs are written in
// the record, and the host stores them through the caller's pointers as it returns: all of them, or none.
import { ComError } from '../../ground/errors/com-error.js';
import { HResult, isFailure } from '../../ground/errors/hresult.js';
import { atParameter, explain, isValueError, wrongType } from '../../ground/errors/value-error.js';
import { addressOf, Incoming } from '../../ground/host/frame.js';
import { host } from '../../ground/host/host.js';
import { copyMemory, loadAddress, storeAddress, zeroMemory } from '../../ground/memory/access.js';
import { ARGUMENT_SIZE, type MethodModel, siblingsNeededBy, type TypeModel } from '../../model/index.js';
import {
  anyOf,
  attempt,
  type Block,
  call,
  callOn,
  Code,
  exit,
  get,
  object,
  op,
  plus,
  put,
  raise,
  set,
  statementsOf,
  variable,
  when,
} from '../code/code.js';
import { compile } from '../code/compile.js';
import { expiryOf } from '../pointers/cell.js';
import type { Codec, Context } from '../types/codec.js';
import { stagesOf } from '../types/stages.js';
import { type BufferCodec, reserve, unreserve } from './buffers.js';
import { CallBuilder, type Place } from './call-builder.js';
import { callerCanWait, closeContextOf, contextOf, type Resume, simpleContextOf, suspend } from './incoming-record.js';
import { isThenable, refuseUnawaitable, requireRunnable } from './invoke.js';
import type { ParameterPlan, Plan } from './plan.js';

/** What serves a call. `receiver` is what the handler is given: a COM object's record, or a callback's trampoline. */
export interface Implementer<Receiver> {
  readonly member: Pick<MethodModel, 'key' | 'kind' | 'accessor'>;
  /** The object that has the member. */
  readonly targetOf: (receiver: Code) => Code;
  /** Tells of an error, and gives the HRESULT for it. */
  readonly report: (receiver: Receiver, error: unknown) => number;
}

export type Handler<Receiver> = (receiver: Receiver, at: number) => void;

function nullParameter(name: string): ComError {
  return new ComError(HResult.E_POINTER, `parameter '${name}' is a null pointer`);
}

function explainError(error: unknown, member: string, place: Place | undefined): unknown {
  if (place?.role === 'output') return atParameter(error, member, place.role, place.name);
  if (!place || !isValueError(error)) return error;
  return new ComError(HResult.E_INVALIDARG, explain(error, place.role, place.name));
}

const NO_FIELDS = {};

function requireFields({ signature, visibleOutputs }: Plan, result: unknown): object {
  if (result === undefined) return NO_FIELDS;
  const names = [...(signature.successCodes ? ['hresult'] : []), ...visibleOutputs.map(({ model }) => model.name)];
  throw wrongType(`an object with ${names.join(', ')}`, result);
}

const isObject = (value: unknown): boolean => typeof value === 'object' && value !== null;

function successCodeOf(hresult: unknown = HResult.S_OK): number {
  if (typeof hresult !== 'number' || !Number.isInteger(hresult)) throw wrongType('an HRESULT', hresult);
  if (isFailure(hresult)) throw new ComError(hresult);
  return hresult;
}

/** Zeroes a caller's output. `count` is as it was received, which may be what was refused. */
function clearOutput(address: number, elementSize: number, count: unknown): void {
  const size = elementSize * Number(count ?? 0);
  if (address !== 0 && Number.isSafeInteger(size) && size > 0) zeroMemory(address, size);
}

class IncomingCall<Receiver> extends CallBuilder {
  readonly receiver = variable();
  readonly result = variable();
  /** By parameter position: the room in which a buffer is written, and the step that updates an `[in, out]` value. */
  readonly #rooms = this.plan.parameters.map(variable);
  readonly #updates = this.plan.parameters.map(variable);
  /** What `send` undoes if it fails, and the steps that end it, which cannot fail. */
  readonly #undo: Block[] = [];
  readonly #commit: Block[] = [];
  #storeCount = 0;

  constructor(
    plan: Plan,
    private readonly implementer: Implementer<Receiver>,
  ) {
    // After the arguments, there is room to list every output and the return value.
    super(
      plan,
      Incoming.arguments,
      Incoming.arguments + ARGUMENT_SIZE * (plan.argumentCount + plan.outputs.length + 1),
    );
  }

  protected context(isSimple: boolean): Code {
    return call(isSimple ? simpleContextOf : contextOf, this.at);
  }

  #pointer({ argument }: Pick<ParameterPlan, 'argument'>): Code {
    return call(loadAddress, plus(this.at, this.argumentOffset(argument)));
  }

  #isNull({ argument }: ParameterPlan): Code {
    const offset = this.argumentOffset(argument);
    return op(op(this.word(offset), '|', this.word(offset + 4)), '===', 0);
  }

  /** A buffer that the caller left out has no room. */
  #capacity(parameter: ParameterPlan): Code {
    return op(this.#pointer(parameter), '&&', this.capacityOf(parameter));
  }

  /** Reads the arguments for the implementation. */
  receive(): Block {
    const outputs = this.plan.outputs.filter(({ model }) => model.direction === 'out');
    return [...this.plan.inputs, ...outputs].map((parameter) => {
      const { model, index, nullMeans, buffer } = parameter;
      const isInput = model.direction !== 'out';
      const reading = isInput && this.#read(parameter);
      const isEmpty =
        buffer !== undefined && typeof parameter.capacity === 'string' && op(this.capacityOf(parameter), '===', 0);
      const forNull =
        nullMeans === 'fault'
          ? when(isEmpty, reading, raise(call(nullParameter, model.name)))
          : isInput && set(this.sent[index], nullMeans === 'null' ? null : model.defaultValue);
      return [
        (isInput || buffer) && this.reach('parameter', model.name),
        buffer && !isInput && set(variable(), this.capacityOf(parameter)),
        when(nullMeans !== undefined && this.#isNull(parameter), forNull, reading),
      ];
    });
  }

  #read(parameter: ParameterPlan): Block {
    const { model, index, passing, buffer, codec, argument } = parameter;
    const value = this.sent[index];
    const { load, borrow } = stagesOf(codec);
    const context = this.contextOf(parameter, this.sent, passing === 'value' || !borrow);
    const length = this.sibling(this.sent, parameter.length);
    const read = buffer
      ? call(buffer.read, this.#pointer(parameter), context, this.#capacity(parameter), length)
      : passing === 'value'
        ? call(borrow ?? load, plus(this.at, this.argumentOffset(argument)), context)
        : call(codec.read, this.#pointer(parameter), context);
    const mayBeOmitted = model.optional && codec.omitted !== undefined && !buffer;
    return [set(value, read), mayBeOmitted && when(op(value, '===', codec.omitted), set(value, model.defaultValue))];
  }

  /** Runs the member. `suspend` takes over if that gives a promise which the caller can wait for. */
  invoke(suspend: Block): Block {
    const { plan, result, at } = this;
    const { key, kind, accessor } = this.implementer.member;
    const values = plan.visibleInputs.map(({ index }) => this.sent[index]);
    const [target, method] = [variable(), variable()];
    const canWait = call(callerCanWait, at);
    return [
      set(this.place, undefined),
      set(target, this.implementer.targetOf(this.receiver)),
      accessor && (kind === 'get' ? set(result, get(target, key)) : put(target, key, values[0])),
      !accessor && [
        set(method, get(target, key)),
        when(
          op(op(call(isFunction, method), '&&', get(method, Symbol.toStringTag)), '!==', undefined),
          call(requireRunnable, method, canWait, plan.member),
        ),
        set(result, callOn(target, method, values)),
      ],
      when(
        op(op(call(isObject, result), '&&', get(result, 'then')), '&&', call(isThenable, result)),
        when(canWait, suspend, call(refuseUnawaitable, result, plan.member)),
      ),
    ];
  }

  /** Writes the implementation's result, all of it or none. */
  send(): Block {
    const { plan, result, now } = this;
    const { returned, signature, handedOver } = plan;
    const hresult = signature.successCodes ? variable() : HResult.S_OK;
    const valueOf = (name: string): Code => (plan.resultIsRecord ? get(result, name) : result);
    const given = plan.parameters.map(variable);
    const writing = [
      plan.resultIsRecord && [
        this.reach('output', 'result'),
        when(call(isObject, result), undefined, set(result, call(requireFields, plan, result))),
      ],
      hresult instanceof Code && [
        this.reach('output', 'hresult'),
        set(hresult, call(successCodeOf, valueOf('hresult'))),
      ],
      plan.visibleOutputs.map(({ model, index }) => set(given[index], valueOf(model.name))),
      plan.outputs.map(({ model, index }) => model.direction === 'inOut' && set(now[index], this.sent[index])),
      plan.outputs.map((parameter) => {
        const { model, index } = parameter;
        const isPresent = op(given[index], '!==', undefined);
        const isRequired =
          !(model.direction === 'inOut' || model.optional || model.implied) &&
          (hresult instanceof Code ? op(hresult, '===', HResult.S_OK) : true);
        return [
          model.implied && this.measure(parameter, given[index], given, 'output'),
          this.#write(parameter, given[index], isRequired === true || anyOf(isPresent, isRequired)),
        ];
      }),
      returned && this.#writeReturned(returned.codec, valueOf('result')),
    ];
    const undo = statementsOf(this.#undo);
    return [
      attempt(writing, undo.length > 0 ? (error) => [undo, raise(error)] : undefined),
      this.#commit,
      handedOver?.codec.free &&
        when(
          op(this.sent[handedOver.index + 1], '&&', this.#pointer(handedOver)),
          call(handedOver.codec.free, this.#pointer(handedOver), this.context(false)),
        ),
      !signature.returns && this.setWord(Incoming.result, hresult),
      this.setWord(Incoming.argumentCount, plan.argumentCount | (this.#storeCount << 16)),
    ];
  }

  /** Lists a cell for the host to store. Where the implementation gives no value, it stores zeroes, or nothing. */
  #list(offset: number, size: number, argument: number): { listed: Block; unlisted: Block } {
    const entry = this.argumentOffset(this.plan.argumentCount + this.#storeCount++);
    return {
      listed: [this.setWord(entry, offset), this.setWord(entry + 4, (size << 8) | argument)],
      unlisted: this.clear(entry, 8),
    };
  }

  #write(parameter: ParameterPlan, value: Code, isGiven: Code | boolean): Block {
    const { model, index, codec, buffer, argument, nullMeans } = parameter;
    const context = this.contextOf(parameter, this.now);
    const isWanted = (nullMeans === 'fault' && !buffer) || op(this.#isNull(parameter), '===', false);
    const write = (steps: Block): Block =>
      when(isGiven, [set(this.now[index], value), when(isWanted, [this.reach('output', model.name), steps])]);
    if (buffer) return this.#writeBuffer(parameter, buffer, value, write);

    const { store, drop, isFlat } = stagesOf(codec);
    const offset = this.addCell(codec.size);
    const [at, isStarted] = [plus(this.at, offset), this.#rooms[index]];
    this.#undo.push(drop && when(isStarted, call(drop, at, context)));
    const storing = [drop && set(isStarted, true), call(store, at, value, context)];
    if (model.direction === 'out' || isFlat) {
      const { listed, unlisted } = this.#list(offset, codec.size, argument);
      const isOut = model.direction === 'out';
      return [this.clear(offset, codec.size), isOut ? listed : unlisted, write([storing, !isOut && listed])];
    }
    // The caller's [in, out] value stays as it is until nothing more can go wrong.
    const update = this.#updates[index];
    const oldContext = this.contextOf(parameter, this.sent, false);
    this.#commit.push(when(update, callOn(undefined, update, [])));
    const preparing = call(prepareUpdate, codec, this.#pointer(parameter), call(addressOf, at), oldContext);
    return write([this.clear(offset, codec.size), storing, set(update, preparing)]);
  }

  #writeBuffer(parameter: ParameterPlan, buffer: BufferCodec, value: Code, write: (steps: Block) => Block): Block {
    const { model, index } = parameter;
    const [room, target, capacity] = [this.#rooms[index], this.#pointer(parameter), this.#capacity(parameter)];
    const size = op(capacity, '*', buffer.elementSize);
    const freeing = (address: Code, values: readonly Code[]): Block =>
      buffer.free &&
      call(buffer.free, address, this.contextOf(parameter, values), capacity, this.sibling(values, parameter.length));
    const length = this.sibling(this.now, parameter.length);
    const writing = call(buffer.write, room, value, this.contextOf(parameter, this.now), capacity, length, true);
    const isOut = model.direction === 'out';
    this.#undo.push(when(room, [freeing(room, this.now), !isOut && call(unreserve, room)]));
    if (isOut) return [call(clearOutput, target, 1, size), write([set(room, target), writing])];
    this.#commit.push(
      when(room, [freeing(target, this.sent), call(copyMemory, target, room, size), call(unreserve, room)]),
    );
    return write([set(room, call(reserve, size)), writing]);
  }

  #writeReturned(codec: Codec, value: Code): Block {
    const { returned, signature } = this.plan;
    const { store, drop } = stagesOf(codec);
    const offset = returned?.throughPointer ? this.addCell(codec.size) : Incoming.result;
    const context = this.contextOf({ codec, needs: siblingsNeededBy(signature.returns as TypeModel) }, this.now);
    const [at, isStarted] = [plus(this.at, offset), variable()];
    this.#undo.push(drop && when(isStarted, call(drop, at, context)));
    return [
      this.reach('output', 'result'),
      this.clear(offset, codec.size),
      drop && set(isStarted, true),
      call(store, at, value, context),
      returned?.throughPointer && [this.#list(offset, codec.size, 0).listed, this.#returnHiddenResult()],
    ];
  }

  #returnHiddenResult(): Code {
    return call(storeAddress, plus(this.at, Incoming.result), this.#pointer({ argument: 0 }));
  }

  /** Runs `body`, ends the life of the pointers among the arguments, and leaves the outcome in the record. */
  conclude(body: Block): Block {
    const { plan, at } = this;
    const { returns } = plan.signature;
    const isCode = typeof returns === 'object' && returns.kind === 'hresult';
    const ending = expiryOf(plan.member);
    const release = [
      plan.inputs.map(({ index, passing, codec }) => {
        const { expire } = stagesOf(codec);
        return passing === 'value' && expire && call(expire, this.sent[index], ending);
      }),
      when(this.word(Incoming.context), call(closeContextOf, at, ending)),
    ];
    const clearing = plan.outputs.map((parameter) => {
      const { model, buffer, codec, capacity } = parameter;
      const count = typeof capacity === 'number' ? capacity : this.sibling(this.sent, capacity);
      return (
        model.direction === 'out' &&
        call(clearOutput, this.#pointer(parameter), buffer?.elementSize ?? codec.size, count)
      );
    });
    const hresult = variable();
    const fail = (error: Code): Block => [
      clearing,
      release,
      // Last, since any call would clear the error information.
      set(hresult, call(this.implementer.report, this.receiver, call(explainError, error, plan.member, this.place))),
      this.clear(Incoming.result, 8),
      (!returns || isCode) && this.setWord(Incoming.result, hresult),
      plan.returned?.throughPointer && [
        call(clearOutput, this.#pointer({ argument: 0 }), plan.returned.codec.size, 1),
        this.#returnHiddenResult(),
      ],
      this.setWord(Incoming.argumentCount, plan.argumentCount),
    ];
    // A failure that is returned as a value comes with no error information, so none may be left over.
    const forgetError = isCode && when(op(this.word(Incoming.result), '<', 0), call(host().setErrorInfo));
    return [attempt([body, release, forgetError], fail), this.setWord(Incoming.canWait, Incoming.DONE << 16)];
  }
}

const isFunction = (value: unknown): boolean => typeof value === 'function';

/** The step that replaces a caller's `[in, out]` value with one that has been written aside. */
function prepareUpdate(codec: Codec, target: number, staged: number, context: Context): () => void {
  const overwrite = (): void => {
    codec.free?.(target, context);
    copyMemory(target, staged, codec.size);
  };
  return codec.prepareUpdate?.(target, staged, context) ?? overwrite;
}

/** The handler of calls with one signature. It takes the offset of a record in the frame, and leaves the outcome there. */
export function compileIncoming<Receiver>(plan: Plan, implementer: Implementer<Receiver>): Handler<Receiver> {
  const incoming = new IncomingCall(plan, implementer);
  const { receiver, at, result, sent } = incoming;
  const sending = incoming.send();
  const [received, hasFailed] = [variable(), variable()];
  let resume: Resume<Receiver> | undefined;
  // The second half of the same program, for a promise that has settled.
  const resumer = (): Resume<Receiver> =>
    (resume ??= compile<Resume<Receiver>>(
      [receiver, at, received, hasFailed, result],
      [
        sent.map((value, index) => set(value, get(received, `${index}`))),
        incoming.conclude([incoming.claim(), when(hasFailed, raise(result)), sending]),
      ],
    ));
  const values = object(sent.map((value, index) => [`${index}`, value]));
  const suspending = [call(suspend<Receiver>, receiver, at, values, result, call(resumer)), exit()];
  return compile(
    [receiver, at],
    incoming.conclude([incoming.claim(), incoming.receive(), incoming.invoke(suspending), sending]),
  );
}
