// Reads the modules that `tscom import --out FILE.js` writes. A declaration costs only its name until it is used.
import { t } from '../../core/t.js';
import { type AnyComType, defineType } from '../../ground/declarations/com-type.js';
import { bindInterface, type InterfaceType, modelOf } from '../../ground/declarations/interface-type.js';
import { noteStruct } from '../../ground/declarations/records.js';
import type { InterfaceModel, MethodModel, ParameterModel, TypeModel } from '../../model/index.js';
import {
  STORED_VERSION,
  type StoredLine,
  type StoredMember,
  type StoredParameter,
  type StoredSignature,
  type StoredType,
} from '../../model/stored.js';
import { equip } from '../values/equip.js';
import { type EnumObject, fillEnum, lazyEnum } from './stored-enums.js';
import { StoredLines } from './stored-lines.js';

type Signature = Omit<MethodModel, 'name' | 'key'>;

interface InterfaceDetails {
  /** The name in COM, where it is not the name in the module. */
  readonly name?: string;
  readonly dispatchOnly?: boolean;
  readonly runtimeName?: string;
  /** The name, in the module, of the interface of a collection's items. */
  readonly items?: string;
}

const readers = new WeakMap<InterfaceModel, () => MethodModel[]>();

/** Models that share one getter share one shape in V8, and so are far cheaper to make. */
const METHODS = {
  enumerable: true,
  get(this: InterfaceModel): MethodModel[] | undefined {
    return readers.get(this)?.();
  },
};

/** Makes the declarations of one generated module. It is for `tscom import` alone: write yours with decorators. */
export class StoredBindings {
  readonly #interfaces: Map<string, InterfaceType>;
  readonly #types = new Map<string, AnyComType>();
  readonly #signatures = new Map<number, Signature>();
  readonly #lines: StoredLines;

  constructor(version: number, imported: Readonly<Record<string, InterfaceType>>, texts: string[]) {
    if (version > STORED_VERSION) throw new Error('a later version of tscom wrote these bindings; update tscom');
    this.#interfaces = new Map(Object.entries(imported));
    this.#lines = new StoredLines(version, texts);
  }

  interface(
    name: string,
    iid: string,
    parent: InterfaceType,
    slotCount: number,
    members: StoredLine,
    details?: InterfaceDetails,
  ): InterfaceType {
    // To name a class in any other way takes six times as long as to make it.
    const type = class extends parent {
      static override get name(): string {
        return name;
      }
    };
    const base = modelOf(parent);
    const firstSlot = details?.dispatchOnly ? undefined : base.slotCount;
    let methods: MethodModel[] | undefined;
    const identity = {
      name: details?.name ?? name,
      iid,
      kind: details?.dispatchOnly ? 'dispatch' : base.kind,
      base,
      slotCount,
    };
    const model = Object.defineProperty(identity, 'methods', METHODS) as InterfaceModel;
    readers.set(model, () => (methods ??= this.#methods(members, firstSlot)));
    if (details?.runtimeName !== undefined) Object.assign(model, { runtimeName: details.runtimeName });
    if (details?.items !== undefined) Object.assign(model, { items: this.#reference(details.items) });
    bindInterface(type, model, true);
    this.#interfaces.set(name, type);
    return type;
  }

  /** The object of a TypeScript `enum`. */
  enum(members: StoredLine): EnumObject {
    return typeof members === 'string' ? fillEnum({}, members) : lazyEnum(() => this.#lines.text(members));
  }

  /** A struct or a union, or with `values` an enum. */
  type(name: string, stored: StoredLine, values?: EnumObject): AnyComType {
    let built: AnyComType | undefined;
    const build = (): AnyComType => (built ??= defineType(this.#named(this.#lines.text(stored), values)));
    const type = Object.defineProperty((parameter: string) => build()(parameter), 'model', {
      get: () => build().model,
    }) as AnyComType;
    this.#types.set(name, type);
    // A variant names its struct only by GUID, and may arrive before any declaration has mentioned that struct.
    if (!values && typeof stored === 'string' && stored.includes('"guid":')) noteStruct(type.model);
    return type;
  }

  #named(stored: string, values?: EnumObject): TypeModel {
    const type = this.#type(JSON.parse(stored) as StoredType);
    if (!values) return equip(type);
    const members = Object.fromEntries(Object.entries(values).filter(([, value]) => typeof value === 'number'));
    return { ...type, members } as TypeModel;
  }

  #reference(name: string): TypeModel {
    return t.ref(() => this.#interfaces.get(name) as InterfaceType).model;
  }

  #type(stored: StoredType): TypeModel {
    if (typeof stored === 'string') {
      if (!stored.startsWith('@')) return { kind: stored } as TypeModel;
      return this.#types.get(stored.slice(1))?.model ?? this.#reference(stored.slice(1));
    }
    const { element, target, fields } = stored;
    return {
      ...stored,
      ...(element && { element: this.#type(element) }),
      ...(target && { target: this.#type(target) }),
      ...(fields && { fields: fields.map(({ name, type }) => ({ name, type: this.#type(type) })) }),
    } as TypeModel;
  }

  #parameter([name, stored, role = 'in', rest]: StoredParameter): ParameterModel {
    const type = equip(this.#type(stored));
    return { name, type, ...(role === 'retval' ? { direction: 'out', retval: true } : { direction: role }), ...rest };
  }

  #signature(index: number): Signature {
    const known = this.#signatures.get(index);
    if (known) return known;
    const stored = this.#lines.text(index);
    const [kind, parameters, { returns, ...rest } = {}] = JSON.parse(stored, reviveNumber) as StoredSignature;
    const signature: Signature = {
      kind,
      parameters: parameters.map((parameter) => this.#parameter(parameter)),
      ...(returns && { returns: returns === 'void' ? returns : equip(this.#type(returns)) }),
      ...rest,
    };
    this.#signatures.set(index, signature);
    return signature;
  }

  #methods(members: StoredLine, firstSlot: number | undefined): MethodModel[] {
    return (JSON.parse(this.#lines.text(members)) as StoredMember[]).map(
      ([key, signature, dispid, name = key], index) => ({
        ...this.#signature(signature),
        name,
        key,
        ...(firstSlot !== undefined && { slot: firstSlot + index }),
        ...(typeof dispid === 'number' && { dispid }),
      }),
    );
  }
}

/** A default that JSON cannot hold is stored as its type and its text. */
function reviveNumber(key: string, value: unknown): unknown {
  if (key !== 'defaultValue' || !Array.isArray(value)) return value;
  return value[0] === 'bigint' ? BigInt(value[1] as string) : Number(value[1]);
}
