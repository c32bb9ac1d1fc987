// From any value that can stand for a COM object to an owned interface pointer.
import { coclassOf } from '../../ground/declarations/coclass.js';
import { type ComPointerProvider, toComPointer } from '../../ground/declarations/implementation.js';
import { type InterfaceType, isOpaque, IUnknown, modelOf } from '../../ground/declarations/interface-type.js';
import { ComError } from '../../ground/errors/com-error.js';
import { HResult } from '../../ground/errors/hresult.js';
import { aboutValue, describeValue, wrongType } from '../../ground/errors/value-error.js';
import { collectReleased, host } from '../../ground/host/host.js';
import { behaviourOf } from '../pointers/behaviour.js';
import { type Cell, cellOf, requireCell } from '../pointers/cell.js';
import { addRef, queryInterface, release } from '../pointers/unknown.js';
import { attachInnerObjects } from './aggregation.js';
import { adaptFunction } from './delegate.js';
import { adaptIterable } from './enumerator.js';
import { newestRecordOf, ObjectRecord } from './object-record.js';
import { shapeOfCoclass, shapeOfInterfaces } from './shape.js';

export function extendsType(type: InterfaceType, base: InterfaceType): boolean {
  return type === base || type.prototype instanceof base;
}

function requireInterface(pointer: number, type: InterfaceType, holder: string): number {
  const { iid, name } = modelOf(type);
  const result = queryInterface(pointer, iid);
  if (result > 0) return result;
  // An implementation that answers a REFIID with the wrong object should send E_NOINTERFACE, so this is a ComError.
  const lacks = result >>> 0 === HResult.E_NOINTERFACE;
  throw aboutValue(new ComError(result, lacks ? `${holder} does not offer ${name}` : undefined));
}

function acquireFromCell(cell: Cell, type: InterfaceType): number {
  let address: number;
  try {
    address = cell.enter('passing it');
  } catch (error) {
    throw aboutValue(error as Error);
  }
  try {
    return extendsType(cell.type, type) ? addRef(address) : requireInterface(address, type, 'the object');
  } finally {
    cell.leave();
  }
}

/** A new object for a value, with one reference. With an `outer`, it is the inner object of an aggregate. */
export function createRecord(value: object, type: InterfaceType, outer = 0): ObjectRecord {
  const coclass = coclassOf(value);
  if (coclass) {
    const record = new ObjectRecord(value, value, shapeOfCoclass(coclass), outer);
    attachInnerObjects(record, outer, createRecord);
    return record;
  }
  for (const adapt of [adaptFunction, adaptIterable, behaviourOf(type, 'adapt')]) {
    const adapted = adapt?.(value, type);
    if (!adapted) continue;
    const { implementation, interfaces = [type], isFresh } = adapted;
    return new ObjectRecord(isFresh ? implementation : value, implementation, shapeOfInterfaces(interfaces), outer);
  }
  if (typeof value === 'function') throw wrongType(`an object that implements ${modelOf(type).name}`, value);
  // Nothing can implement an interface whose slots are unknown.
  return new ObjectRecord(value, value, shapeOfInterfaces(type === IUnknown || isOpaque(type) ? [] : [type]), outer);
}

/** The value's object, with one more reference. While COM holds it, the same value has the same identity. */
function recordFor(value: object, type: InterfaceType): ObjectRecord {
  collectReleased();
  for (let record = newestRecordOf(value); record; record = record.older) {
    const { coclass, interfaces } = record.shape;
    const fits =
      coclass !== undefined ||
      type === IUnknown ||
      interfaces.some((own) => modelOf(own).iid === modelOf(type).iid || extendsType(own, type));
    if (fits && host().tryAddRef(record.address)) return record;
  }
  return createRecord(value, type);
}

/** An owned pointer to `type` for a COM pointer, a provider of one, an implementation, a function or an iterable. */
export function acquire(value: unknown, type: InterfaceType): number {
  if ((typeof value !== 'object' && typeof value !== 'function') || value === null) {
    throw wrongType(`a pointer to ${modelOf(type).name}, or an object that implements it`, value);
  }
  const cell = cellOf(value);
  if (cell) return acquireFromCell(cell, type);
  if (typeof (value as Partial<ComPointerProvider>)[toComPointer] === 'function') {
    const provided = requireCell((value as ComPointerProvider)[toComPointer](), 'toComPointer');
    try {
      return acquireFromCell(provided, type);
    } finally {
      provided.dispose();
    }
  }
  const { address, shape } = recordFor(value, type);
  try {
    return requireInterface(address, type, shape.coclass ? shape.name : describeValue(value));
  } finally {
    release(address);
  }
}
