import { cellOf } from '../../../core/pointers/cell.js';
import type { ComPointer } from '../../../ground/declarations/com-ptr.js';
import { IInspectable, type InterfaceType, modelOf } from '../../../ground/declarations/interface-type.js';
import { ComError } from '../../../ground/errors/com-error.js';
import { HResult } from '../../../ground/errors/hresult.js';
import { wrongType } from '../../../ground/errors/value-error.js';
import type { MethodModel, TypeModel } from '../../../model/index.js';
import { activateDefault, keptFactory } from '../activation.js';
import { runtimeClassNameOf } from '../inspection.js';
import { type Conversion, convertedPointer, pointersIn } from './converted.js';
import type { ClassDescription, TypeName } from './description.js';
import { defineMembers } from './members.js';
import { type Call, dispatcher, type Overload, overloadOf, type Reach } from './overloads.js';
import { offers, publish, type ReferenceType } from './reference-types.js';
import { type RuntimeInterface, runtimeTypes, shortName, type TypeTable } from './runtime-type.js';

function withStatics(receiver: object): object | undefined {
  const type = runtimeTypes.get(receiver);
  return type instanceof ProjectedClass ? type.defineStatics() : undefined;
}

/** The base of each class until a static member is first looked for, so that an unused class costs next to nothing. */
const WithoutStatics = new Proxy(class extends IInspectable {}, {
  get: (base, key, receiver: object) => Reflect.get(withStatics(receiver) ?? base, key, receiver) as unknown,
  set: (base, key, value, receiver: object) => Reflect.set(withStatics(receiver) ?? base, key, value, receiver),
});

/** A runtime class. An instance is a pointer to its default interface, with the members of all the others. */
export class ProjectedClass implements ReferenceType {
  readonly pointee: InterfaceType;
  #model: TypeModel | undefined;
  #interfaces: readonly RuntimeInterface[] | undefined;
  #construct: Call | undefined;

  constructor(
    private readonly table: TypeTable,
    readonly name: string,
    private readonly describe: () => ClassDescription,
  ) {
    const construct = (target: unknown, values: unknown[]): object => {
      if (target === this.pointee) return (this.#construct ??= this.#constructors())(undefined, values) as object;
      throw new TypeError(`${shortName(name)} cannot be extended, because it is a WinRT class`);
    };
    // Not `extends`, which would need its base to stay a constructor.
    class Projected {
      constructor(...values: unknown[]) {
        return construct(new.target, values);
      }
    }
    Object.setPrototypeOf(Projected.prototype, IInspectable.prototype);
    this.pointee = publish(Object.setPrototypeOf(Projected, WithoutStatics) as InterfaceType, this);
  }

  get iid(): string {
    return modelOf(this.#default.plain).iid;
  }

  get methods(): readonly MethodModel[] {
    return modelOf(this.#default.plain).methods;
  }

  get signature(): string {
    return `rc(${this.name};${this.#default.signature})`;
  }

  /** Where other classes derive from it, an object comes back as the one that it is. */
  get conversion(): Conversion {
    if (!this.describe().isComposable) return {};
    return {
      receive: (pointer) => {
        const actual = this.table.find(runtimeClassNameOf(pointer));
        const isDerived = actual instanceof ProjectedClass && actual.extends(this);
        return (isDerived && pointer.tryCast(actual.pointee)) || pointer.cast(this.pointee);
      },
    };
  }

  get model(): TypeModel {
    return (this.#model ??= convertedPointer(this.pointee, this.conversion));
  }

  get interfaces(): readonly RuntimeInterface[] {
    const all = (): RuntimeInterface[] =>
      this.#ancestry().flatMap((type) =>
        type.describe().interfaces.flatMap((name) => this.#interface(name).interfaces),
      );
    return (this.#interfaces ??= [...new Set([this.#default, ...all()])]);
  }

  fits(value: unknown): boolean {
    const cell = cellOf(value);
    return cell ? offers(cell, this.pointee) : value === null;
  }

  extends({ name }: ReferenceType): boolean {
    return [...this.#ancestry(), ...this.interfaces].some((own) => own.name === name);
  }

  adapt(value: object): never {
    throw wrongType(`an instance of ${shortName(this.name)}`, value);
  }

  defineStatics(): object {
    // They go on a plain prototype, where V8 reaches them far sooner than on the class itself.
    const members = Object.create(IInspectable) as object;
    const statics = (this.describe().statics ?? []).map((name) => this.#interface(name));
    defineMembers(members, shortName(this.name), statics, (index) => this.#reachOf(statics[index]));
    // V8 keeps a prototype as a hash table until it is searched for an ordinary object, which a class is not.
    for (const _ in Object.create(members));
    return Object.setPrototypeOf(this.pointee, members) as object;
  }

  get #default(): RuntimeInterface {
    const [name] = this.describe().interfaces;
    if (name === undefined) throw new TypeError(`${shortName(this.name)} has only static members, and no instances`);
    return this.#interface(name);
  }

  #interface(name: TypeName): RuntimeInterface {
    return this.table.resolve(name) as RuntimeInterface;
  }

  #ancestry(): ProjectedClass[] {
    const classes = new Set<ProjectedClass>([this]);
    for (const one of classes) {
      const { base } = one.describe();
      if (base !== undefined) classes.add(this.table.resolve(base) as ProjectedClass);
    }
    return [...classes];
  }

  #reachOf({ plain }: RuntimeInterface): Reach {
    let factory: object | undefined;
    return () => (factory ??= keptFactory(this.name, plain));
  }

  #constructors(): Call {
    const { hasDefaultConstructor, factories = [], composers = [] } = this.describe();
    const overloadsOf = (name: string): Overload[] => {
      const factory = this.#interface(name);
      return factory.description.methods.map((method) => overloadOf(factory, method, this.#reachOf(factory)));
    };
    const activate: Call = () => activateDefault(this.name, this.pointee);
    const overloads: Overload[] = [
      ...(hasDefaultConstructor ? [{ inputs: [], call: activate }] : []),
      ...factories.flatMap(overloadsOf),
      ...composers.flatMap(overloadsOf).map(withoutOuter),
    ];
    const member = `new ${shortName(this.name)}`;
    if (overloads.length === 0) {
      throw new TypeError(`${member}: the class has no constructor; its instances come from other members`);
    }
    const call = dispatcher(member, overloads);
    return (self, values) => {
      const instance = call(self, values);
      // Otherwise `new` would give an empty object.
      if (!instance) throw new ComError(HResult.E_POINTER, 'its factory gave no object', { member });
      return instance;
    };
  }
}

/** Calls a composable class's factory for an object that is whole in itself. */
function withoutOuter(overload: Overload): Overload {
  const call: Call = (self, values) => {
    const [inner, instance] = Object.values(overload.call(self, [...values, null]) as Record<string, ComPointer>);
    for (const pointer of pointersIn(inner)) pointer[Symbol.dispose]();
    return instance;
  };
  return { ...overload, inputs: overload.inputs.slice(0, -1), call };
}
