// What a root interface, such as IDispatch, does for every interface derived from it. The core asks, and names none.
import { type InterfaceType, modelOf } from '../../ground/declarations/interface-type.js';
import type { MethodModel } from '../../model/index.js';
import type { Adapter, Facet, RootSlots } from '../objects/facet.js';
import type { Cell } from './cell.js';

export type Iterate = (this: object) => Iterator<unknown>;

/** Calls a member that has no slot; `member` names it in errors. */
export type SlotlessCall<Result> = (
  method: MethodModel,
  member: string,
  cell: Cell,
  values: readonly unknown[],
) => Result;

/** Judges a proxy before its first call. If some slots must not be called, it gives a function that throws for them. */
type Vouch = (type: InterfaceType, address: number) => ((slot: number) => void) | undefined;

export interface Behaviour {
  readonly call?: SlotlessCall<unknown>;
  readonly callAwaited?: SlotlessCall<Promise<unknown>>;
  /** The `Symbol.iterator` method of pointers to an interface, if they have one. */
  readonly iterationOf?: (type: InterfaceType) => Iterate | undefined;
  /** Adds to the prototype of an interface's pointers, once its own members are there. */
  readonly extendPointers?: (prototype: object, type: InterfaceType) => void;
  /** `false` where the declaration cannot differ from what a proxy calls by. */
  readonly vouch?: Vouch | false;
  /** Whether its objects must not be asked if they are proxies. At exit they then count as such. */
  readonly mustNotBeAsked?: () => boolean;
  /** A TypeScript object that implements it is agile, unless its class says otherwise. */
  readonly agile?: boolean;
  /** The root's own slots, which the framework fills in a TypeScript object. */
  readonly slots?: RootSlots;
  readonly adapt?: Adapter;
  /** For a class: the interfaces that the framework may implement on its behalf. */
  readonly facets?: readonly Facet[];
}

const behaviours = new WeakMap<object, Behaviour>();

/** Gives an interface or a class its behaviour, which all that extend it inherit. */
export function giveBehaviour(type: object, behaviour: Behaviour): void {
  behaviours.set(type, behaviour);
}

/** One part of a type's behaviour: its own, or that of its nearest base that has one. */
export function behaviourOf<Part extends keyof Behaviour>(
  type: object | null | undefined,
  part: Part,
): Behaviour[Part] {
  return type ? (behaviours.get(type)?.[part] ?? behaviourOf(Reflect.getPrototypeOf(type), part)) : undefined;
}

/** How the members of a dispinterface are called. */
export function slotlessCallOf<Part extends 'call' | 'callAwaited'>(
  type: InterfaceType,
  part: Part,
): NonNullable<Behaviour[Part]> {
  const call = behaviourOf(type, part);
  if (call) return call;
  throw new TypeError(`${modelOf(type).name} has members with no slot, and its root has no way to call them`);
}
