import { type InterfaceType, modelOf } from '../../ground/declarations/interface-type.js';
import { describeValue } from '../../ground/errors/value-error.js';
import { frameI32 } from '../../ground/host/frame.js';
import { collectReleased, isHostOpen } from '../../ground/host/host.js';
import type { MethodModel } from '../../model/index.js';
import type { Behaviour } from './behaviour.js';
import { enterTable, leaveTable } from './table.js';
import { addRef, releaseHere } from './unknown.js';

/** Keys a pointer's cell. */
export const CELL = Symbol('cell');

/** What a pointer hands down to every pointer that is got through it: by a call, a cast or `retain`. */
export interface Lineage {
  /** The LCID that its calls send. */
  readonly locale?: number;
  /** Readies each new pointer before it is used, here or on a partner's thread. It must not throw. */
  readonly prepare?: (address: number, partner?: number) => void;
}

/** What all the pointers to one interface share. */
export interface PointerKind {
  readonly type: InterfaceType;
  /** The interface's methods, by slot. A compiled method checks its receiver by this. */
  readonly methods: readonly (MethodModel | undefined)[];
  readonly has: (method: MethodModel) => boolean;
  readonly vouch: Behaviour['vouch'];
  readonly Pointer: new (cell: Cell) => object;
}

const NOT_VOUCHED_FOR: PointerKind['methods'] = [];

// In place of an index: a cell that holds no reference of its own, and one that has let go.
const BORROWED = -1;
const ENDED = -2;

const run = (hook: () => void): void => hook();

/** The reference behind a pointer. It lives apart, so that it can be released after the pointer is collected. */
export class Cell {
  /** 0 from the moment of disposal. */
  declare address: number;
  /** The calls in progress through it. Until they return, the reference outlives disposal. */
  declare calls: number;
  /** Those of its kind, once it is known that they may be called. */
  declare methods: PointerKind['methods'];
  declare readonly kind: PointerKind;
  declare lineage: Lineage | undefined;
  /** Its pointer, until the collector has been asked to watch that. */
  declare owner: object | undefined;
  declare private index: number;
  declare private ending: string;
  declare private hooks: (() => void)[] | undefined;

  /** It borrows the reference, until `own`. The fields are set here, since initialisers would be a second call. */
  constructor(address: number, kind: PointerKind, lineage: Lineage | undefined) {
    this.address = address;
    this.calls = 0;
    this.methods = kind.vouch ? NOT_VOUCHED_FOR : kind.methods;
    this.kind = kind;
    this.lineage = lineage;
    this.owner = undefined;
    this.index = BORROWED;
    this.ending = '';
    this.hooks = undefined;
  }

  /** Takes over the reference, which is released at the latest when `owner` is collected. */
  own(owner: object): void {
    this.owner = owner;
    this.index = enterTable(this);
  }

  get type(): InterfaceType {
    return this.kind.type;
  }

  get iid(): string {
    return modelOf(this.type).iid;
  }

  /** The address, or an error that says why there is none; `action` is what was attempted. */
  require(action: string): number {
    if (this.address !== 0) return this.address;
    throw new ReferenceError(
      `${action}: this ${modelOf(this.type).name} pointer cannot be used, because ${this.ending}`,
    );
  }

  /** Starts a call, and gives the address, which stays valid until `leave`. */
  enter(action: string): number {
    const address = this.require(action);
    this.calls++;
    return address;
  }

  /** As `enter`, for a pointer that is an argument: it puts the address in the frame. It does nothing once disposed. */
  lend(at: number): this | undefined {
    const { address } = this;
    if (address === 0) return undefined;
    // Not by `storeAddress`: a number this large goes on the heap if V8 does not inline a call that takes it.
    frameI32[at >> 2] = address;
    frameI32[(at >> 2) + 1] = address / 2 ** 32;
    this.calls++;
    return this;
  }

  leave(): void {
    this.calls--;
    if (this.address === 0) this.finishDisposal();
  }

  /** Runs `hook` just before the reference is released. */
  onRelease(hook: () => void): void {
    (this.hooks ??= []).push(hook);
  }

  /** Ends the pointer; `ending` tells a later user why. */
  dispose(ending = 'it has been disposed'): void {
    if (this.address === 0) return;
    if (this.calls > 0) this.keepForCalls();
    this.address = 0;
    this.ending = ending;
    this.finishDisposal();
  }

  /** As `dispose`, for a pointer that was lent. Nothing has happened to most of those, so they have nothing to end. */
  expire(ending: string): void {
    if (this.index !== BORROWED || this.calls > 0 || this.hooks !== undefined) return this.dispose(ending);
    this.address = 0;
    this.ending = ending;
  }

  /** A call that is still using a borrowed reference may outlast the lender's. */
  private keepForCalls(): void {
    if (this.index !== BORROWED || !isHostOpen()) return;
    addRef(this.address);
    this.own({});
  }

  /** Releases the reference of a disposed pointer, once no call is using it. */
  finishDisposal(): void {
    const { index } = this;
    if (this.calls > 0 || index === ENDED) return;
    this.index = ENDED;
    const address = index === BORROWED ? 0 : leaveTable(index, this);
    if (!isHostOpen()) return;
    this.hooks?.forEach(run);
    if (address !== 0) releaseHere(address);
    collectReleased();
  }
}

/** The cell of a value, if that is a COM pointer. */
export function cellOf(value: unknown): Cell | undefined {
  // A late-bound object can be called, so it is a function.
  const isObject = (typeof value === 'object' && value !== null) || typeof value === 'function';
  return isObject ? (value as { [CELL]?: Cell })[CELL] : undefined;
}

/** The cell of what must be a COM pointer; `action` is what was attempted. */
export function requireCell(value: unknown, action: string): Cell {
  const cell = cellOf(value);
  if (cell) return cell;
  throw new TypeError(`${action}: expected a COM pointer, but got ${describeValue(value)}`);
}

/** Why a pointer that was lent to a member as an argument has ended. */
export function expiryOf(member: string): string {
  return `it was an argument of ${member}, which has returned; to keep one, store retain(pointer)`;
}
