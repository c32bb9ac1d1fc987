// A call from TypeScript to native code, of any signature, as the stages of its types in order.
import { atParameter } from '../../ground/errors/value-error.js';
import {
  addressOf,
  frameF64,
  frameI32,
  HAS_RELEASED,
  HEADER_SIZE,
  MAX_TEXTS,
  Outgoing,
  REQUEST,
  TEXTS,
  TOP,
} from '../../ground/host/frame.js';
import { collectReleased, host } from '../../ground/host/host.js';
import { zeroMemory } from '../../ground/memory/access.js';
import { ARGUMENT_SIZE, fitsArgument, siblingsNeededBy, type TypeModel, usesFloatRegister } from '../../model/index.js';
import {
  anyOf,
  ARGUMENT_COUNT,
  ARGUMENTS,
  attempt,
  type Block,
  call,
  callOn,
  Code,
  exit,
  get,
  literal,
  object,
  once,
  op,
  plus,
  put,
  raise,
  set,
  THIS,
  variable,
  when,
} from '../code/code.js';
import { compile } from '../code/compile.js';
import type { Lineage } from '../pointers/cell.js';
import { type Codec, type Context, freeReferences, LOCAL, updateReferences } from '../types/codec.js';
import { type Stages, stagesOf } from '../types/stages.js';
import { reserve, unreserve } from './buffers.js';
import { CallBuilder, header, type Place } from './call-builder.js';
import { isDeclaredPointer, type ParameterPlan, type Plan } from './plan.js';

const LOCALE_USER_DEFAULT = 0x400;

/** How a call to a function ended. */
export interface Outcome {
  /** The value of a `t.returns` result. */
  readonly returned: unknown;
  /** What it returned, as a signed 32-bit status. */
  readonly code: number;
  /** `GetLastError`, as it was when the function returned. */
  readonly lastError: number;
}

/** Throws if a function that does not return an HRESULT has failed; its outputs are then left alone. */
export type Judge = (outcome: Outcome) => number | void;

/** What is called. Its parts are evaluated only where they are needed. */
export interface Callee {
  /** `Outgoing.FUNCTION` for a plain function. */
  readonly slot: number;
  readonly address: Code | number;
  readonly member: Code | string;
  readonly lineage?: Code;
  readonly partner?: Code;
  /** The error for a failing HRESULT. */
  readonly failure: (hresult: Code) => Code;
  readonly judge?: Judge;
  /** What the judge gives is the `status` of the result. */
  readonly hasStatus?: boolean;
}

function requireCount({ visibleInputs, requiredInputs }: Plan, member: string, count: number): void {
  const names = visibleInputs.map(({ model }) => model.name + (model.optional ? '?' : '')).join(', ');
  const problem =
    count < requiredInputs ? `parameter '${visibleInputs[count].model.name}' is missing` : 'too many arguments';
  throw new TypeError(`${member}: ${problem}: it takes (${names}), but got ${count}`);
}

function openContext(partner: number, lineage: Lineage | undefined): Context {
  return { partner, lineage, created: [], references: [] };
}

function simpleContext(lineage: Lineage | undefined): Context {
  return lineage === undefined ? LOCAL : { partner: 0, lineage };
}

/** Frees the references, and any pointers that were read for a result that never came about. */
function closeContext(context: Context, isDelivered: boolean | undefined): void {
  if (!isDelivered) context.created?.forEach((pointer) => pointer[Symbol.dispose]());
  if (context.references?.length) freeReferences(context);
}

function localeOf(lineage: Lineage | undefined): number {
  return lineage?.locale ?? LOCALE_USER_DEFAULT;
}

function explain(error: unknown, member: string, place: Place | undefined): unknown {
  return place ? atParameter(error, member, place.role, place.name) : error;
}

/** The parts of one outgoing call, for a record in the frame. */
export class OutgoingCall extends CallBuilder {
  readonly #context = variable();
  /** The callee succeeded, so the outputs are ours; and then, they have all become the result. */
  readonly #received = variable();
  readonly #delivered = variable();
  /** By parameter position: the offset of its value, the address of its buffer, and its loan. */
  readonly #offsets: readonly number[];
  readonly #rooms = this.plan.parameters.map(variable);
  readonly #loans = this.plan.parameters.map(variable);
  readonly #hiddenResult: number;
  /** The inputs that the host copies. */
  readonly #texts = this.plan.inputs
    .filter(({ passing, codec }) => passing === 'value' && stagesOf(codec).checkText)
    .slice(0, MAX_TEXTS);
  #usesContext = false;

  constructor(
    plan: Plan,
    protected readonly callee: Callee,
    at?: Code,
  ) {
    const first = Outgoing.arguments + (callee.slot === Outgoing.FUNCTION ? 0 : ARGUMENT_SIZE);
    super(plan, first, first + ARGUMENT_SIZE * plan.argumentCount, at);
    this.#offsets = plan.parameters.map(({ passing, codec, argument }) =>
      passing === 'reference' ? this.addCell(codec.size) : this.argumentOffset(argument),
    );
    this.#hiddenResult = plan.returned?.throughPointer ? this.addCell(plan.returned.codec.size) : 0;
  }

  /** TypeScript's arguments. */
  get inputs(): Code[] {
    return this.plan.visibleInputs.map(({ index }) => this.sent[index]);
  }

  protected stages(codec: Codec): Stages {
    return stagesOf(codec);
  }

  protected reserve(size: Code | number): Code {
    return call(reserve, size);
  }

  protected setAddress(offset: number, address: Code): Block {
    return [this.setWord(offset, address), this.setWord(offset + 4, op(address, '/', 2 ** 32))];
  }

  protected setTarget(): Block {
    return put(frameF64, op(this.at, '>>', 3), this.callee.address);
  }

  protected context(isSimple: boolean): Code {
    const { partner, lineage } = this.callee;
    if (isSimple && !partner) return call(simpleContext, lineage);
    this.#usesContext = true;
    return op(this.#context, '??', set(this.#context, call(openContext, partner ?? 0, lineage)));
  }

  hasWrongCount(): Code {
    const [least, most] = [this.plan.requiredInputs, this.inputs.length];
    if (least === most) return op(ARGUMENT_COUNT, '!==', most);
    return op(op(ARGUMENT_COUNT, '<', least), '||', op(ARGUMENT_COUNT, '>', most));
  }

  checkCount(): Block {
    return when(this.hasWrongCount(), call(requireCount, this.plan, this.callee.member, ARGUMENT_COUNT));
  }

  /** Adds the member and the parameter to an error about a value. */
  explained(body: Block, last?: Block): Block {
    return attempt(body, (error) => raise(call(explain, error, this.callee.member, this.place)), last);
  }

  /** Checks and writes the arguments. If it throws, nothing has been called, and `release` cleans up. */
  send(): Block {
    const { plan, callee, sent } = this;
    const first = this.argumentOffset(0);
    const count = (first - Outgoing.arguments) / ARGUMENT_SIZE + plan.argumentCount;
    const prepare = (parameter: ParameterPlan): Block => {
      const { model, index, codec } = parameter;
      const value = sent[index];
      const fallback = model.defaultValue !== undefined ? model.defaultValue : codec.omitted;
      if (model.locale) return set(value, op(value, '??', call(localeOf, callee.lineage)));
      if (model.implied) return [this.measure(parameter, value, sent, 'parameter'), set(value, op(value, '??', 0))];
      return model.optional && fallback !== undefined && when(op(value, '===', undefined), set(value, fallback));
    };
    return [
      this.clear(first, this.size - first),
      plan.inputs.map(prepare),
      plan.inputs.map(({ model, index }) => model.direction === 'inOut' && set(this.now[index], sent[index])),
      [...plan.inputs, ...plan.outputs.filter(({ model }) => model.direction === 'out')].map((own) => this.#place(own)),
      this.#hiddenResult !== 0 && this.setAddress(first, this.#addressOf(this.#hiddenResult)),
      this.setTarget(),
      this.setWord(Outgoing.slot, callee.slot),
      this.setWord(Outgoing.argumentCount, count | (this.#flags() << 16)),
    ];
  }

  #addressOf(offset: number): Code {
    return plus(this.at, addressOf(offset));
  }

  #flags(): number {
    const { signature, parameters } = this.plan;
    const isFirst =
      this.callee.slot === Outgoing.FUNCTION && this.#hiddenResult === 0 && parameters[0]?.passing === 'value';
    return (
      (isFirst && usesFloatRegister(parameters[0].model.type) ? Outgoing.FLOAT_FIRST_ARGUMENT : 0) |
      (typeof signature.returns === 'object' && usesFloatRegister(signature.returns) ? Outgoing.FLOAT_RESULT : 0) |
      (signature.returns ? 0 : Outgoing.HRESULT) |
      (this.callee.judge ? Outgoing.LAST_ERROR : 0)
    );
  }

  /** Whether an input's argument stays NULL or zero, with nothing behind it. */
  #isLeftOut({ model, index, codec, nullMeans }: ParameterPlan): Code | false {
    if (model.direction === 'out') return false;
    const value = this.sent[index];
    const canBeNull =
      isDeclaredPointer(model) ||
      (model.direction === 'inOut' && 'sizeIs' in model.type && model.type.kind !== 'allocatedArray');
    const takesNull =
      nullMeans === 'null' ||
      (model.optional &&
        canBeNull &&
        (codec.omitted === undefined || 'sizeIs' in model.type || ('nullable' in model.type && model.type.nullable)));
    const needsCopy = model.direction === 'in' && !canBeNull && !fitsArgument(codec.size) && !('length' in model.type);
    return anyOf(takesNull && op(value, '===', null), model.optional && !needsCopy && op(value, '===', undefined));
  }

  #place(parameter: ParameterPlan): Block {
    const { model, index, passing, buffer, codec, argument } = parameter;
    const [value, room, at] = [this.sent[index], this.#rooms[index], plus(this.at, this.#offsets[index])];
    const context = (): Code | Context => this.contextOf(parameter, this.sent);
    const write = (): Block => {
      const length = this.sibling(this.sent, parameter.length);
      if (buffer) return call(buffer.write, room, value, context(), this.capacityOf(parameter), length, false);
      const { lend, store, isSimple, checkText } = this.stages(codec);
      if (!lend || model.direction !== 'in' || (checkText && !this.#texts.includes(parameter)))
        return call(store, at, value, context());
      const loan = set(this.#loans[index], call(lend, at, value, isSimple ? context() : LOCAL));
      return when(op(loan, '===', undefined), call(store, at, value, context()));
    };
    const slot = this.argumentOffset(argument);
    const placing = [
      buffer && [
        set(room, this.reserve(op(this.capacityOf(parameter), '*', buffer.elementSize))),
        this.setAddress(slot, room),
      ],
      passing === 'reference' && this.setAddress(slot, this.#addressOf(this.#offsets[index])),
      model.direction !== 'out' && when(model.optional ? op(value, '!==', undefined) : true, write()),
    ];
    const lending = !this.callee.partner && buffer?.lend && call(buffer.lend, at, value, this.capacityOf(parameter));
    return when(this.#isLeftOut(parameter), undefined, [
      (buffer || model.direction !== 'out') && this.reach('parameter', model.name),
      when(lending || false, undefined, placing),
    ]);
  }

  /** Gives the result of a call that has returned, or throws its error. */
  receive(): Block {
    const { plan, callee, now } = this;
    const { returned, signature, visibleOutputs, handedOver } = plan;
    const [code, result, status] = [variable(), variable(), variable()];
    const outcome = (): Code =>
      object([
        ['returned', result],
        ['code', code],
        ['lastError', op(this.word(Outgoing.lastError), '>>>', 0)],
      ]);
    // A pointer that is read before some other output is refused must be found again.
    const isAlone = [...plan.outputs, returned].filter((own) => own && !stagesOf(own.codec).isFlat).length <= 1;
    const take = (parameter: ParameterPlan): Block => {
      const { model, index, buffer, codec } = parameter;
      const context = this.contextOf(parameter, now, isAlone && !buffer);
      const value = buffer
        ? call(
            buffer.read,
            this.#rooms[index],
            context,
            this.capacityOf(parameter),
            this.sibling(now, parameter.length),
          )
        : call(this.stages(codec).take, plus(this.at, this.#offsets[index]), context);
      return when(this.#isLeftOut(parameter), undefined, [this.reach('output', model.name), set(now[index], value)]);
    };
    const fields = [
      ...(callee.hasStatus ? [['status', status] as const] : []),
      ...(signature.successCodes ? [['hresult', op(code, '>>>', 0)] as const] : []),
      ...visibleOutputs.map(({ model, index }) => [model.name, now[index]] as const),
      ...(returned ? [['result', result] as const] : []),
    ];
    return [
      set(this.place, undefined),
      set(code, this.word(Outgoing.result)),
      !signature.returns && when(op(code, '<', 0), raise(callee.failure(code))),
      returned && this.#takeReturned(returned.codec, result, isAlone),
      callee.judge && set(status, call(callee.judge, outcome())),
      set(this.#received, true),
      handedOver &&
        when(
          this.sent[handedOver.index + 1],
          call(zeroMemory, this.#addressOf(this.#offsets[handedOver.index]), handedOver.codec.size),
        ),
      plan.outputs.map(take),
      set(this.place, undefined),
      this.#usesContext &&
        when(
          op(this.#context, '&&', get(get(this.#context, 'references'), 'length')),
          call(updateReferences, this.#context),
        ),
      set(this.#delivered, true),
      exit(plan.resultIsRecord || callee.hasStatus ? object(fields) : fields.at(0)?.[1]),
    ];
  }

  #takeReturned(codec: Codec, into: Code, isAlone: boolean): Block {
    const { take, drop } = this.stages(codec);
    const at = plus(this.at, this.#hiddenResult || Outgoing.result);
    const needs = siblingsNeededBy(this.plan.signature.returns as TypeModel);
    const context = this.contextOf({ codec, needs }, this.now, isAlone && !this.callee.judge);
    return attempt(set(into, call(take, at, context)), drop && ((error) => [call(drop, at, context), raise(error)]));
  }

  /** Frees what the call used, however it ended. Ask for it last. */
  release(): Block {
    const free = (parameter: ParameterPlan): Block => {
      const { model, index, buffer, codec } = parameter;
      // An input is freed by the count that it was written with.
      const values = model.direction === 'in' ? this.sent : this.now;
      const isOurs = model.direction === 'out' ? this.#received : true;
      const context = (): Code | Context => this.contextOf(parameter, values);
      const [room, loan] = [this.#rooms[index], this.#loans[index]];
      if (buffer) {
        const length = this.sibling(values, parameter.length);
        const freeing =
          buffer.free && when(isOurs, call(buffer.free, room, context(), this.capacityOf(parameter), length));
        return when(room, [freeing, call(unreserve, room)]);
      }
      const { drop, lend, endLoan } = this.stages(codec);
      const dropping = drop && when(isOurs, call(drop, plus(this.at, this.#offsets[index]), context()));
      if (model.direction !== 'in') return drop && when(this.#delivered, undefined, dropping);
      return lend ? when(op(loan, '===', undefined), dropping, endLoan && call(endLoan, loan)) : dropping;
    };
    const frees = this.plan.parameters.map(free);
    return [frees, this.#usesContext && when(this.#context, call(closeContext, this.#context, this.#delivered))];
  }

  #cross(): Block {
    const texts = this.#texts;
    if (texts.length === 0) return call(host().call);
    const check = ({ model, index, codec }: ParameterPlan): Block =>
      when(this.#loans[index], [
        this.reach('parameter', model.name),
        callOn(undefined, stagesOf(codec).checkText, [this.sent[index]]),
      ]);
    return [
      texts.map(({ index }, position) => put(frameI32, TEXTS + position, op(this.#loans[index], '??', 0))),
      when(call(host().callWithTexts, ...texts.map(({ index }) => this.sent[index])), texts.map(check)),
    ];
  }

  /** The call on this thread, once its record is claimed. It puts the frame's top back to `top`. */
  whole(top: Code | number, { begin, end }: Framing): Block {
    const body = [this.send(), put(frameI32, REQUEST, this.at), this.#cross(), this.receive()];
    const ending = [put(frameI32, TOP, top), end, when(header(HAS_RELEASED), call(collectReleased))];
    return [begin, this.explained(body, attempt(this.release(), undefined, ending))];
  }
}

/** The steps around a call. `opening` comes before all else, and `begin` once nothing can stop `end` from running. */
interface Framing {
  readonly opening?: Block;
  readonly begin?: Block;
  readonly end?: Block;
}

function compileAnywhere(plan: Plan, callee: Callee, framing: Framing): unknown {
  const [outgoing, top] = [new OutgoingCall(plan, callee), variable()];
  const whole = outgoing.whole(top, framing);
  const placing = [set(top, header(TOP)), set(outgoing.at, op(plus(top, 15), '&', ~15)), outgoing.claim()];
  return compile(outgoing.inputs, [framing.opening, outgoing.checkCount(), placing, whole]);
}

/**
 * The function that makes a call. Most find the frame empty, so it has the steps with constant offsets, which are few
 * enough for V8 to inline. For any other call it turns to the same steps, compiled for any place in the frame.
 */
export function compileOutgoing<Compiled>(plan: Plan, callee: Callee, framing: Framing = {}): Compiled {
  const outgoing = new OutgoingCall(plan, callee, literal(HEADER_SIZE));
  const whole = outgoing.whole(HEADER_SIZE, framing);
  const anywhere = once(() => compileAnywhere(plan, callee, framing));
  const isUnusual = anyOf(outgoing.hasWrongCount(), op(header(TOP), '!==', HEADER_SIZE));
  return compile(outgoing.inputs, [
    when(isUnusual, exit(call(Reflect.apply, anywhere, THIS, ARGUMENTS))),
    framing.opening,
    put(frameI32, TOP, HEADER_SIZE + outgoing.size),
    whole,
  ]);
}
