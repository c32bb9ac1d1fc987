// From WinRT's description of an interface to the model that every call is made from.
import { giveBehaviour } from '../../../core/pointers/behaviour.js';
import { IInspectable, type InterfaceType, IUnknown } from '../../../ground/declarations/interface-type.js';
import { INTERFACE_KEY, storeMetadata } from '../../../ground/declarations/metadata.js';
import {
  IINSPECTABLE_MODEL,
  type InterfaceModel,
  IUNKNOWN_MODEL,
  type MethodModel,
  type ParameterModel,
  problemInSignature,
  type TypeModel,
} from '../../../model/index.js';
import {
  countsItsArray,
  type InterfaceDescription,
  keyOf,
  type MethodDescription,
  type ParameterDescription,
  type TypeName,
} from './description.js';
import { shortName } from './runtime-type.js';
import { CAUTION_ON_WINE } from './wine.js';

type ModelOfType = (name: TypeName) => TypeModel;

const COUNT: TypeModel = { kind: 'u32' };

function lowerParameter(
  [name, typeName, passing]: ParameterDescription,
  modelOf: ModelOfType,
  sizeIs: string,
  lengthIs?: string,
): ParameterModel[] {
  const type = modelOf(typeName);
  switch (passing) {
    case undefined:
      return [{ name, type, direction: 'in' }];
    case 'out':
      return [{ name, type, direction: 'out' }];
    case 'constReference':
      return [{ name, type: { kind: 'pointer', target: type }, direction: 'in' }];
    case 'passArray':
      return [
        { name: sizeIs, type: COUNT, direction: 'in', implied: true },
        { name, type: { kind: 'array', element: type, sizeIs }, direction: 'in' },
      ];
    case 'fillArray':
      return [
        { name: sizeIs, type: COUNT, direction: 'in' },
        { name, type: { kind: 'array', element: type, sizeIs, ...(lengthIs && { lengthIs }) }, direction: 'out' },
      ];
    case 'receiveArray':
      return [
        { name: sizeIs, type: COUNT, direction: 'out', implied: true },
        { name, type: { kind: 'allocatedArray', element: type, sizeIs }, direction: 'out' },
      ];
  }
}

function lowerMethod(method: MethodDescription, slot: number, family: string, modelOf: ModelOfType): MethodModel {
  const { role, result, parameters: declared = [] } = method;
  const all = result ? [...declared, result] : declared;
  const isCounted = countsItsArray(method, family);
  const parameters = all.flatMap((parameter) => {
    let size = `${parameter[0]}Size`;
    while (all.some(([other]) => other === size)) size += '_';
    return lowerParameter(parameter, modelOf, size, isCounted ? result?.[0] : undefined);
  });
  const last = result && parameters.pop();
  if (last) parameters.push({ ...last, retval: true, ...(isCounted && { implied: true }) });

  const key = keyOf(method);
  const reason = method.gap ?? problemInSignature({ parameters });
  if (reason !== undefined) return { kind: 'gap', name: key, key, slot, parameters: [], reason };
  if (role === 'get' || role === 'put') return { kind: role, name: key, key, slot, parameters, accessor: true };
  return { kind: 'method', name: key, key, slot, parameters };
}

/** What an interface's model is made from, when it is first needed. */
export interface Slots {
  readonly iid: string;
  readonly methods: readonly MethodModel[];
}

export function lowerMethods(
  family: string,
  { kind, methods }: Pick<InterfaceDescription, 'kind' | 'methods'>,
  modelOf: ModelOfType,
): MethodModel[] {
  const { slotCount } = kind === 'delegate' ? IUNKNOWN_MODEL : IINSPECTABLE_MODEL;
  return methods.map((method, index) => lowerMethod(method, slotCount + index, family, modelOf));
}

/** Makes a class an interface. Nothing of `slots` is read until the interface is used. */
export function bindSlots<Type extends InterfaceType>(type: Type, runtimeName: string, slots: Slots): Type {
  const base = type.prototype instanceof IInspectable ? IINSPECTABLE_MODEL : IUNKNOWN_MODEL;
  const name = shortName(runtimeName);
  const model: InterfaceModel = {
    name,
    runtimeName,
    kind: 'vtable',
    base,
    get iid() {
      return slots.iid;
    },
    get methods() {
      return slots.methods;
    },
    get slotCount() {
      return base.slotCount + slots.methods.length;
    },
  };
  storeMetadata(INTERFACE_KEY, model, type);
  return Object.defineProperty(type, 'name', { value: name });
}

/** A new interface with these slots and no others. */
export function plainInterface(runtimeName: string, slots: Slots, isDelegate = false): InterfaceType {
  const type = class extends (isDelegate ? IUnknown : IInspectable) {};
  // Proxies go by the same metadata.
  giveBehaviour(type, { ...CAUTION_ON_WINE, vouch: false });
  return bindSlots(type, runtimeName, slots);
}
