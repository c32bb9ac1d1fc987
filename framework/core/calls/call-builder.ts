// What the programs of the two directions have in common: a record in the frame, and a variable for each value.
import { clearFrame, FRAME_LIMIT, frameF64, frameI32, nestedTooDeeply, TOP } from '../../ground/host/frame.js';
import { alignUp, ARGUMENT_SIZE } from '../../model/index.js';
import { type Block, call, Code, get, object, op, plus, put, raise, set, variable, when } from '../code/code.js';
import { countOf } from '../types/arrays.js';
import { type Context, LOCAL, withSiblings } from '../types/codec.js';
import { stagesOf } from '../types/stages.js';
import { measure } from './buffers.js';
import type { ParameterPlan, Plan } from './plan.js';

export type Role = 'parameter' | 'output';

/** Where a call is, for an error about a value. */
export interface Place {
  readonly role: Role;
  readonly name: string;
}

/** A word of the frame's header. */
export const header = (index: number): Code => get(frameI32, index);

export abstract class CallBuilder {
  /** The `Place` that the call has reached, if it is at a value. */
  readonly place = variable();
  /** By parameter position: what the caller sent. */
  readonly sent: readonly Code[];
  /** The same, but for an output, which has a variable of its own for its value as it now stands. */
  readonly now: readonly Code[];

  constructor(
    readonly plan: Plan,
    /** The offset of the first argument after `this`. */
    private readonly firstArgument: number,
    /** The size of the record so far. */
    public size: number,
    /** The offset of the record. */
    readonly at = variable(),
  ) {
    this.sent = plan.parameters.map(variable);
    this.now = plan.parameters.map(({ model, index }) => (model.direction === 'in' ? this.sent[index] : variable()));
  }

  /** The context for a value with no parts, and for any other. */
  protected abstract context(isSimple: boolean): Code;

  argumentOffset(argument: number): number {
    return this.firstArgument + ARGUMENT_SIZE * argument;
  }

  /** Makes room in the record for a value. One that is passed as a copy must be aligned to 16. */
  addCell(size: number): number {
    const offset = alignUp(this.size, size > 8 ? 16 : 8);
    this.size = offset + alignUp(size, 8);
    return offset;
  }

  /** A 32-bit word of the record. */
  word(offset: number): Code {
    return get(frameI32, this.#index(offset, 2));
  }

  setWord(offset: number, value: unknown): Block {
    return put(frameI32, this.#index(offset, 2), value);
  }

  clear(offset: number, size: number): Block {
    if (size > 64) return call(clearFrame, plus(this.at, offset), size);
    return Array.from({ length: Math.ceil(size / 8) }, (_, word) =>
      put(frameF64, this.#index(offset + 8 * word, 3), 0),
    );
  }

  #index(offset: number, shift: number): Code {
    return plus(op(this.at, '>>', shift), offset >> shift);
  }

  /** Claims the record's room in the frame. Ask once every cell has been added. */
  claim(): Block {
    return [
      when(op(this.at, '>', FRAME_LIMIT - this.size), raise(call(nestedTooDeeply))),
      put(frameI32, TOP, plus(this.at, this.size)),
    ];
  }

  reach(role: Role, name: string): Code {
    return set(this.place, { role, name } satisfies Place);
  }

  sibling(values: readonly Code[], name: string | number | undefined): Code | undefined {
    return values[this.plan.parameters.findIndex(({ model }) => model.name === name)];
  }

  /** The context in which a parameter is converted, where its siblings have these values. */
  contextOf(
    { codec, needs }: Pick<ParameterPlan, 'codec' | 'needs'>,
    values: readonly Code[],
    isSimple = true,
  ): Code | Context {
    const stages = stagesOf(codec);
    if (stages.isFlat) return LOCAL;
    const context = this.context(isSimple && stages.isSimple === true);
    if (needs.length === 0) return context;
    return call(withSiblings, context, object(needs.map((name) => [name, this.sibling(values, name)])));
  }

  /** How many elements a buffer has room for. */
  capacityOf({ capacity }: ParameterPlan): Code | number {
    return typeof capacity === 'number' ? capacity : call(countOf, capacity, this.sibling(this.sent, capacity));
  }

  /** Sets an implied count to the length of the arrays that it measures, among those that travel now. */
  measure(count: ParameterPlan, into: Code, values: readonly Code[], role: Role): Block {
    const { name } = count.model;
    return this.plan[role === 'parameter' ? 'inputs' : 'outputs'].map(({ model, index }) => {
      const { type } = model;
      const isMeasured = 'element' in type && 'sizeIs' in type && [type.sizeIs, type.lengthIs].includes(name);
      return isMeasured && [this.reach(role, model.name), set(into, call(measure, into, values[index], name))];
    });
  }
}
