import { systemFunction } from '../../core/calls/call-function.js';
import { requireCell } from '../../core/pointers/cell.js';
import { forgetOrigin } from '../../core/pointers/leaks.js';
import { outsideScopes } from '../../core/pointers/scope.js';
import { systemInterface } from '../../ground/declarations/com-interface.js';
import type { ComPointer, ComPtr } from '../../ground/declarations/com-ptr.js';
import { IInspectable, type InterfaceType, type IUnknown, modelOf } from '../../ground/declarations/interface-type.js';
import { method } from '../../ground/declarations/members.js';
import { ComError } from '../../ground/errors/com-error.js';
import { HResult } from '../../ground/errors/hresult.js';
import { t } from '../values/t.js';
import { componentFactory } from './components.js';

@systemInterface('00000035-0000-0000-c000-000000000046')
abstract class IActivationFactory extends IInspectable {
  @method([], t.ref(IInspectable))
  ActivateInstance!: () => ComPtr<IInspectable>;
}

const RoGetActivationFactory = systemFunction('combase', 'RoGetActivationFactory', [
  t.hstring('className'),
  t.iid('iid'),
  t.queried('iid')('factory').out(),
]);

const NOT_FOUND: readonly number[] = [HResult.REGDB_E_CLASSNOTREG, HResult.CLASS_E_CLASSNOTAVAILABLE];

/** Runs an activation, and names the class in its failure. */
function naming<Result>(action: string, className: string, type: InterfaceType, run: () => Result): Result {
  const { name } = modelOf(type);
  if (typeof className !== 'string') throw new TypeError(`${action} needs the full name of a runtime class`);
  try {
    return run();
  } catch (cause) {
    if (!(cause instanceof ComError)) throw cause;
    const description = NOT_FOUND.includes(cause.hresult)
      ? 'this system has no runtime class of that name; for a component that is not registered, call addComponent'
      : cause.hresult === HResult.E_NOINTERFACE
        ? `it does not offer ${name}`
        : cause.description;
    throw new ComError(cause.hresult, description, { member: `${action}(${className})`, cause });
  }
}

function instanceFrom<I extends IUnknown>(factory: ComPtr<IActivationFactory>, type: InterfaceType<I>): ComPtr<I> {
  using instance = factory.ActivateInstance();
  return instance.cast(type);
}

function findFactory<I extends IUnknown>(className: string, type: InterfaceType<I>): ComPtr<I> {
  using factory = componentFactory(className);
  return factory?.cast(type) ?? (RoGetActivationFactory(className, type) as ComPtr<I>);
}

/** The factory of a runtime class, which has its static members and its constructors with arguments. */
export function getActivationFactory<I extends IUnknown>(className: string, type: InterfaceType<I>): ComPtr<I> {
  return naming('getActivationFactory', className, type, () => findFactory(className, type));
}

/** A new instance of a runtime class, from its constructor with no arguments. */
export function activateInstance<I extends IUnknown>(className: string, type: InterfaceType<I>): ComPtr<I> {
  return naming('activateInstance', className, type, () => {
    using factory = findFactory(className, IActivationFactory);
    return instanceFrom(factory, type);
  });
}

/** Makes a pointer that tscom keeps for itself, and so is in no scope and no report of leaks. */
export function kept<Pointer extends ComPointer>(make: () => Pointer): Pointer {
  const pointer = outsideScopes(make);
  forgetOrigin(requireCell(pointer, 'keeping it'));
  return pointer;
}

const factories = new Map<string, Map<InterfaceType, ComPointer>>();

/** An interface of a class's factory, which is looked up once and kept as long as the thread lives. */
export function keptFactory<I extends IUnknown>(className: string, type: InterfaceType<I>): ComPtr<I> {
  const known = factories.get(className);
  return (known?.get(type) ??
    naming('activating', className, type, () => {
      const first = known?.values().next().value;
      const factory = kept(() => first?.cast(type) ?? findFactory(className, type));
      factories.set(className, (known ?? new Map<InterfaceType, ComPointer>()).set(type, factory));
      return factory;
    })) as ComPtr<I>;
}

/** An instance from a class's default constructor, through the factory that is kept. */
export function activateDefault(className: string, type: InterfaceType): object {
  const factory = keptFactory(className, IActivationFactory);
  return naming('activating', className, type, () => instanceFrom(factory, type));
}

const absentClasses = new Set<string>();

/** What a class of the system's makes, or `undefined` where the system lacks the class or the method, as Wine does. */
export function fromSystem<I extends IUnknown, Made>(
  className: string,
  type: InterfaceType<I>,
  make: (factory: ComPtr<I>) => Made,
): Made | undefined {
  if (absentClasses.has(className)) return undefined;
  try {
    return make(keptFactory(className, type));
  } catch (error) {
    if (!(error instanceof ComError)) throw error;
    if (!factories.has(className)) absentClasses.add(className);
    else if (error.hresult !== HResult.E_NOTIMPL && error.hresult !== HResult.E_NOINTERFACE) throw error;
    return undefined;
  }
}
