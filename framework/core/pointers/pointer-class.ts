// The objects behind ComPtr: one class for each interface, whose members compile on their first use.
import type { ComPtr } from '../../ground/declarations/com-ptr.js';
import { type InterfaceType, type IUnknown, modelOf } from '../../ground/declarations/interface-type.js';
import { refusingAssignments } from '../../ground/errors/assignments.js';
import { ComError } from '../../ground/errors/com-error.js';
import { HResult } from '../../ground/errors/hresult.js';
import { allMethodsOf, type Assignment, assignmentsOf, type MethodModel } from '../../model/index.js';
import { call, get, op, put, THIS, variable } from '../code/code.js';
import { compile } from '../code/compile.js';
import { behaviourOf } from './behaviour.js';
import { CELL, Cell, cellOf, type Lineage, type PointerKind, requireCell } from './cell.js';
import { iterationOf } from './enumeration.js';
import { noteOrigin } from './leaks.js';
import { methodFor, type PointerMethod } from './methods.js';
import { joinScope } from './scope.js';
import { queryInterface } from './unknown.js';

// Structured cloning refuses a symbol and quotes it, which turns postMessage(pointer) into advice.
const NOT_CLONEABLE = Symbol('a COM pointer belongs to its thread; send new AgileReference(pointer) instead');

abstract class Pointer {
  declare readonly [CELL]: Cell;

  tryCast(type: InterfaceType): object | undefined {
    const result = query(this, type, 'tryCast');
    if (result > 0) return adopt(result, type, this[CELL].lineage);
    if (result >>> 0 === HResult.E_NOINTERFACE) return undefined;
    throw new ComError(result, undefined, {
      member: `${modelOf(this[CELL].type).name}.tryCast(${modelOf(type).name})`,
    });
  }

  cast(type: InterfaceType): object {
    const result = query(this, type, 'cast');
    if (result > 0) return adopt(result, type, this[CELL].lineage);
    const { name } = modelOf(type);
    const description = result >>> 0 === HResult.E_NOINTERFACE ? `the object does not offer ${name}` : undefined;
    throw new ComError(result, description, { member: `${modelOf(this[CELL].type).name}.cast(${name})` });
  }

  [Symbol.for('nodejs.util.inspect.custom')](): string {
    const cell = cellOf(this);
    const state = cell?.address ? `0x${cell.address.toString(16)}` : 'disposed';
    return cell ? `ComPtr<${modelOf(cell.type).name}> ${state}` : 'ComPtr';
  }
}

Object.setPrototypeOf(
  Pointer.prototype,
  refusingAssignments(Object.prototype, (key, target) => `${target.constructor.name} has no property '${key}'`),
);
// So that a constructor's own assignments stop short of that.
for (const key of [CELL, '@thread']) Object.defineProperty(Pointer.prototype, key, { writable: true });

// Every result is asked whether it is a promise, and looking through that prototype is slow.
Object.defineProperty(Pointer.prototype, 'then', { value: undefined });

const METHOD_PROTOTYPE = refusingAssignments(Function.prototype, (key, method) => {
  const { name } = method as PointerMethod;
  return `${name} is called with parentheses, so ['${key}'] cannot be assigned to; call the property's setter`;
});

function query(pointer: unknown, type: InterfaceType, action: string): number {
  const { iid } = modelOf(type);
  const cell = requireCell(pointer, action);
  const address = cell.enter(action);
  try {
    return queryInterface(address, iid);
  } finally {
    cell.leave();
  }
}

function defineMember(prototype: object, type: InterfaceType, method: MethodModel): void {
  const role = !method.accessor ? 'value' : method.kind === 'get' ? 'get' : 'set';
  const install = (implementation: PointerMethod): PointerMethod => {
    Object.defineProperty(implementation, 'name', { value: method.key });
    if (role === 'value') Object.setPrototypeOf(implementation, METHOD_PROTOTYPE);
    Object.defineProperty(prototype, method.key, { [role]: implementation, configurable: true });
    return implementation;
  };
  let compiled: PointerMethod | undefined;
  install(function (...values) {
    return (compiled ??= install(methodFor(type, method))).apply(this, values);
  });
}

// As in VBA, a property that has both setters takes an object by reference and anything else by value.
function defineSetters(prototype: object, type: InterfaceType, { key, put, putRef }: Assignment): void {
  const compiled = new Map<MethodModel, PointerMethod>();
  function set(this: unknown, value: unknown): void {
    const isObject = cellOf(value) || (typeof value === 'object' && value && Symbol.dispose in value);
    const method = (isObject ? (putRef ?? put) : (put ?? putRef)) as MethodModel;
    if (!compiled.has(method)) compiled.set(method, methodFor(type, method));
    // A setter that is a function may show its locale, which is left out.
    const locales = method.parameters.filter(({ locale, optional }) => locale && optional).map(() => undefined);
    compiled.get(method)?.call(this, ...locales, value);
  }
  Object.defineProperty(prototype, key, { set });
}

function dispose(cell: Cell | undefined, pointer: unknown): void {
  (cell ?? requireCell(pointer, 'dispose')).dispose();
}

/** Each interface has a constructor and a disposer of its own, so that V8 sees one shape in each. */
function constructorFor(name: string): PointerKind['Pointer'] {
  const cell = variable();
  const Typed = compile<PointerKind['Pointer']>([cell], [put(THIS, CELL, cell), put(THIS, '@thread', NOT_CLONEABLE)]);
  Object.setPrototypeOf(Typed.prototype, Pointer.prototype);
  const value = compile([], call(dispose, get(op(THIS, '??', 0), CELL), THIS));
  Object.defineProperty(Typed.prototype, Symbol.dispose, { value, writable: true, configurable: true });
  return Object.defineProperty(Typed, 'name', { value: `ComPtr<${name}>` });
}

function buildKind(type: InterfaceType): PointerKind {
  const model = modelOf(type);
  const Typed = constructorFor(model.name);
  const prototype = Typed.prototype as object;
  const all = allMethodsOf(model);
  const methods = new Array<MethodModel | undefined>(model.slotCount).fill(undefined);
  for (const method of all) {
    if (method.slot !== undefined) methods[method.slot] = method;
    defineMember(prototype, type, method);
  }
  for (const putRef of all.filter(({ kind, accessor }) => accessor && kind === 'putRef')) {
    const put = all.find(({ kind, key }) => kind === 'put' && key === putRef.key);
    if (put) defineSetters(prototype, type, { key: put.key, put, putRef });
  }
  for (const assignment of assignmentsOf(all)) defineSetters(prototype, type, assignment);
  const iterate = iterationOf(type);
  if (iterate) Object.defineProperty(prototype, Symbol.iterator, { value: iterate, configurable: true });
  behaviourOf(type, 'extendPointers')?.(prototype, type);
  const own = new Set(all);
  const vouch = model.system ? undefined : behaviourOf(type, 'vouch');
  return { type, methods, has: (method) => own.has(method), vouch, Pointer: Typed };
}

const kinds = new WeakMap<InterfaceType, PointerKind>();

export function pointerKindOf(type: InterfaceType): PointerKind {
  let kind = kinds.get(type);
  if (!kind) kinds.set(type, (kind = buildKind(type)));
  return kind;
}

/** A pointer that has no reference of its own. Dispose it before the lender's ends. */
export function borrowPointer(address: number, kind: PointerKind): object {
  return new kind.Pointer(new Cell(address, kind, undefined));
}

function ownPointer(address: number, kind: PointerKind, lineage: Lineage | undefined): object {
  const cell = new Cell(address, kind, lineage);
  const pointer = new kind.Pointer(cell);
  cell.own(pointer);
  noteOrigin(cell);
  lineage?.prepare?.(address);
  return pointer;
}

/** A pointer that takes over one reference, and belongs to no scope. */
export function adoptUnscoped<I extends IUnknown>(
  address: number,
  type: InterfaceType<I>,
  lineage?: Lineage,
): ComPtr<I> {
  return ownPointer(address, pointerKindOf(type), lineage) as ComPtr<I>;
}

/** As `adopt`, where the interface has been looked up already. */
export function adoptAs(address: number, kind: PointerKind, lineage: Lineage | undefined): object {
  const pointer = ownPointer(address, kind, lineage);
  joinScope((pointer as Pointer)[CELL]);
  return pointer;
}

/** A pointer that takes over one reference. */
export function adopt<I extends IUnknown>(address: number, type: InterfaceType<I>, lineage?: Lineage): ComPtr<I> {
  return adoptAs(address, pointerKindOf(type), lineage) as ComPtr<I>;
}
