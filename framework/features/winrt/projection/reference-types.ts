// What an imported interface and an imported class have in common: each is a class that pointers can be cast to.
import type { Adapted } from '../../../core/objects/facet.js';
import { wrap } from '../../../core/objects/wrap.js';
import { type Behaviour, giveBehaviour } from '../../../core/pointers/behaviour.js';
import { type Cell, cellOf } from '../../../core/pointers/cell.js';
import { queryInterface, release } from '../../../core/pointers/unknown.js';
import { type InterfaceType, modelOf } from '../../../ground/declarations/interface-type.js';
import { atParameter } from '../../../ground/errors/value-error.js';
import type { Conversion } from './converted.js';
import { bindSlots, type Slots } from './lower.js';
import { extendPointers } from './members.js';
import { type RuntimeInterface, type RuntimeType, runtimeTypes } from './runtime-type.js';
import { CAUTION_ON_WINE } from './wine.js';

export interface ReferenceType extends RuntimeType, Slots {
  readonly pointee: InterfaceType;
  /** Those whose members its pointers have. The first is the one that they point to. */
  readonly interfaces: readonly RuntimeInterface[];
  readonly conversion: Conversion;
  /** Whether its pointers have all the members of the other's. */
  extends(other: ReferenceType): boolean;
  adapt(value: object): Adapted;
}

function referenceTypeOf(type: object): ReferenceType {
  return runtimeTypes.get(type) as ReferenceType;
}

const BEHAVIOUR: Behaviour = {
  ...CAUTION_ON_WINE,
  // WinRT calls an object on any thread, and refuses many that are not agile.
  agile: true,
  vouch: false,
  adapt: (value, type) => referenceTypeOf(type).adapt(value),
  extendPointers: (prototype, type) => extendPointers(prototype, type, referenceTypeOf(type).interfaces),
};

export function offers(cell: Cell, type: InterfaceType): boolean {
  // A disposed pointer is left to the call, which says why it cannot be used.
  if (cell.type === type || cell.address === 0) return true;
  const address = cell.enter('passing it');
  try {
    const other = queryInterface(address, modelOf(type).iid);
    if (other > 0) release(other);
    return other > 0;
  } finally {
    cell.leave();
  }
}

/** Makes `pointee` stand for a type, with `from` and `instanceof`. */
export function publish(pointee: InterfaceType, type: ReferenceType): InterfaceType {
  runtimeTypes.set(pointee, type);
  giveBehaviour(pointee, BEHAVIOUR);
  const from = (value: unknown): object => {
    try {
      using converted = type.conversion.send?.(value);
      return wrap((converted ?? value) as never, pointee);
    } catch (error) {
      throw atParameter(error, `${pointee.name}.from`, 'parameter', 'object');
    }
  };
  const hasInstance = (value: unknown): boolean => {
    const cell = cellOf(value);
    return (cell && referenceTypeOf(cell.type)?.extends(type)) ?? false;
  };
  Object.defineProperties(pointee, { from: { value: from }, [Symbol.hasInstance]: { value: hasInstance } });
  return bindSlots(pointee, type.name, type);
}
