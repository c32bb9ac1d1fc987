import {
  ancestryOf,
  IDISPATCH_MODEL,
  IINSPECTABLE_MODEL,
  type InterfaceModel,
  type InterfaceReference,
  IUNKNOWN_MODEL,
  type MethodModel,
  referenceTo,
} from '../../framework/model/index.js';
import { withItems } from '../bindings/collections.js';
import { assignKeys, assignPlaces, defaultKeyOf, hasAccessorShape } from '../bindings/member-keys.js';
import { keepsSuccessCodes } from '../bindings/success-codes.js';
import { limits } from '../source/limits.js';
import type { InterfaceDeclaration, Method, NamedType, TypeNode } from '../syntax/ast.js';
import { textOf, uuidOf } from '../syntax/attributes.js';
import type { Lowering } from './context.js';
import { type LoweredMethod, lowerMethod, type Owner } from './methods.js';
import { compact, hasNote, isExact, noteText } from './notes.js';
import { attempt, type Cause, orThrow, Unsupported } from './unsupported.js';
import { defaultInterfaceOf, instanceIidOf, runtimeNameOf, substitute } from './winrt.js';

/** An interface whose identity is settled. Its methods are lowered later, since they may mention it. */
interface Entry {
  readonly reference: InterfaceReference;
  readonly declaration: InterfaceDeclaration;
  readonly base: Entry | InterfaceModel;
  readonly bindings: ReadonlyMap<string, TypeNode>;
  readonly runtimeName: string | undefined;
  readonly depth: number;
}

const ROOTS = [IUNKNOWN_MODEL, IDISPATCH_MODEL, IINSPECTABLE_MODEL];

/** Lowers the interfaces that are asked for, and all that those mention. */
export class Interfaces {
  /** Why each gap is one, by its reason. */
  readonly causes = new Map<string, Cause>();
  /** The IIDs of the interfaces that each WinRT interface `requires`. */
  readonly requires = new Map<string, string[]>();
  readonly #lowering: Lowering;
  readonly #nameInstance: (wanted: string) => string;
  readonly #entries = new Map<InterfaceDeclaration | string, Entry | InterfaceModel | Unsupported>();
  readonly #byIid = new Map<string, Entry>();
  readonly #models = new Map<Entry, InterfaceModel>();
  #resolving = 0;
  #instances = 0;

  constructor(lowering: Lowering, nameInstance: (wanted: string) => string) {
    this.#lowering = lowering;
    this.#nameInstance = nameInstance;
  }

  referenceTo(type: NamedType): InterfaceReference {
    const entry = this.#entryOf(type);
    return 'reference' in entry ? entry.reference : referenceTo(entry);
  }

  /** Every interface that was mentioned, each after its base. */
  finish(): InterfaceModel[] {
    // Lowering one interface may add others, which the iteration then reaches.
    for (const entry of this.#byIid.values()) this.#models.set(entry, this.#lower(entry));
    const own = [...ROOTS, ...this.#models.values()];
    const all = new Map([...this.#lowering.scope.foreignInterfaces, ...own].map((model) => [model.iid, model]));
    if (all.size === own.length) return own;
    // A library's interfaces come last, so that the source's own keep their names, yet each after its base.
    const ordered = new Set<InterfaceModel>();
    for (const model of [...own, ...all.values()])
      for (const { iid } of ancestryOf(model)) ordered.add(all.get(iid) ?? model);
    return [...ordered];
  }

  #entryOf(type: NamedType): Entry | InterfaceModel {
    if (this.#resolving > limits.nesting)
      throw new Unsupported('other', `the bases of ${type.name} are circular or too deep`);
    this.#resolving++;
    const entry = attempt(() => this.#resolve(type));
    this.#resolving--;
    return orThrow(entry);
  }

  #resolve(type: NamedType): Entry | InterfaceModel {
    const { scope } = this.#lowering;
    const resolved = scope.resolve(type);
    const declaration = scope.declarationOf(resolved);
    if (declaration?.kind === 'coclass' || declaration?.kind === 'runtimeclass')
      return this.#entryOf(defaultInterfaceOf(declaration));
    if (declaration?.kind === 'foreign' && declaration.model) return declaration.model;
    if (resolved.kind !== 'named' || declaration === undefined || !('methods' in declaration)) {
      const isAnnounced = declaration === undefined || declaration.kind === 'forward';
      throw new Unsupported(
        'type not defined',
        isAnnounced ? scope.whyUndefined(type.name) : `${type.name} is not an interface`,
      );
    }
    if (resolved.typeArguments.length !== declaration.typeParameters.length) {
      throw new Unsupported('other', `${type.name} takes ${declaration.typeParameters.length} type arguments`);
    }
    const key = resolved.typeArguments.length === 0 ? declaration : runtimeNameOf(resolved, scope);
    const entry = this.#entries.get(key) ?? attempt(() => this.#enter(resolved, declaration));
    this.#entries.set(key, entry);
    return orThrow(entry);
  }

  #enter(type: NamedType, declaration: InterfaceDeclaration): Entry | InterfaceModel {
    const { scope } = this.#lowering;
    const { name, attributes, namespace, typeParameters } = declaration;
    const isInstance = typeParameters.length > 0;
    const iid = isInstance ? instanceIidOf(type, scope) : uuidOf(attributes);
    const root = ROOTS.find((model) => model.iid === iid);
    // Libraries for Visual Basic declare a root again under another name, so that its methods can be called.
    const rootMethods = root && root.slotCount - (root.base?.slotCount ?? 0);
    if (root !== undefined && (root.name === name || rootMethods === declaration.methods.length)) return root;

    const base = this.#baseOf(declaration);
    if (iid === undefined) throw new Unsupported('not a COM interface', `${name} has no IID`);
    const twin = root ?? this.#byIid.get(iid)?.reference;
    if (twin?.name === name) return this.#byIid.get(iid) ?? base;
    if (twin !== undefined) throw new Unsupported('other', `${name} has the IID of ${twin.name}`);
    const depth = 'depth' in base ? base.depth + 1 : 1;
    if (depth > limits.nesting) throw new Unsupported('other', `${name} has more than ${limits.nesting} bases`);

    const runtimeName =
      namespace === '' && !isInstance ? noteText(attributes, 'runtimeName') : runtimeNameOf(type, scope);
    if (isInstance && (++this.#instances > limits.instances || (runtimeName?.length ?? 0) > limits.instanceName)) {
      throw new Unsupported('other', `the instances of ${name} go on without end`);
    }
    const bareName = runtimeName?.replace(/\w+\./g, '').replace(/\W+/g, '_').replace(/_$/, '');
    const modelName = isInstance ? this.#nameInstance(bareName ?? name) : this.#lowering.nameOf(declaration);
    const bindings = new Map(type.typeArguments.map((argument, index) => [typeParameters[index] ?? '', argument]));
    const entry = {
      reference: { kind: 'interface', name: modelName, iid } as const,
      declaration,
      base,
      bindings,
      runtimeName,
      depth,
    };
    this.#byIid.set(iid, entry);
    return entry;
  }

  #baseOf({ kind, base, name }: InterfaceDeclaration): Entry | InterfaceModel {
    if (kind !== 'interface') return kind === 'delegate' ? IUNKNOWN_MODEL : IDISPATCH_MODEL;
    if (base === undefined) throw new Unsupported('not a COM interface', `${name} does not derive from IUnknown`);
    const entry = attempt(() => this.#entryOf(base));
    if (entry instanceof Unsupported) {
      throw entry.cause === 'not a COM interface'
        ? new Unsupported(entry.cause, `${name} derives from ${base.name}, which is not a COM interface`)
        : entry;
    }
    if ('declaration' in entry ? entry.declaration.kind === 'dispinterface' : entry.kind === 'dispatch') {
      throw new Unsupported('other', `${name} derives from a dispinterface`);
    }
    return entry;
  }

  #lower(entry: Entry): InterfaceModel {
    const { declaration, reference, runtimeName, bindings } = entry;
    const { attributes, namespace, name } = declaration;
    const base = 'reference' in entry.base ? (this.#models.get(entry.base) ?? this.#lower(entry.base)) : entry.base;
    const isDispatch = declaration.kind === 'dispinterface';
    const kind = isDispatch ? 'dispatch' : base.kind;
    const isAutomation = isDispatch || attributes.has('dual') || attributes.has('oleautomation');
    const owner: Owner = {
      ...{ lowering: this.#lowering, name, namespace, isDispatch, isAutomation, exact: isExact(attributes) },
      isMarshaled: isDispatch || !attributes.has('local'),
      isUnchecked: declaration.isInLibrary === true && !isAutomation,
      keepsSuccessCodes: (method) => keepsSuccessCodes({ name, kind, base }, method),
    };
    const required = declaration.requires.map((type) =>
      attempt(() => this.referenceTo(substitute(type, bindings) as NamedType)),
    );
    this.requires.set(
      reference.iid,
      required.flatMap((one) => (one instanceof Unsupported ? [] : one.iid)),
    );

    const sources = this.#methodsOf(declaration).map((method) => instantiate(method, bindings));
    const twins = new Map(
      sources.flatMap((method) => (method.attributes.has('call_as') ? [[twinKey(method), method] as const] : [])),
    );
    const lowered = sources
      .filter((method) => !method.attributes.has('call_as'))
      .map((method) => lowerMethod(method, twins.get(twinKey(method)), owner));
    for (const { method, cause } of lowered) if (cause !== undefined) this.causes.set(method.reason ?? '', cause);
    const keyed = owner.exact
      ? lowered.map(withNotedKey)
      : assignKeys(
          base,
          lowered.map(({ method }) => method),
        );
    const methods = assignPlaces(base, keyed, isDispatch);
    const slotCount = base.slotCount + (isDispatch ? 0 : methods.length);
    const help = textOf(attributes, 'helpstring');
    const model = compact<InterfaceModel>({
      name: reference.name,
      iid: reference.iid,
      kind,
      base,
      methods,
      slotCount,
      runtimeName,
      help,
    });
    return owner.exact ? model : withItems(model);
  }

  #methodsOf(declaration: InterfaceDeclaration): Method[] {
    const exposed: Method[] = [];
    let type = declaration.exposes;
    for (let depth = 0; type !== undefined && depth < limits.nesting; depth++) {
      const source = this.#lowering.scope.declarationOf(type);
      if (source?.kind !== 'interface' || ancestryOf(IDISPATCH_MODEL).some(({ name }) => name === source.name)) break;
      exposed.unshift(...source.methods);
      type = source.base;
    }
    const accessors = declaration.properties.flatMap(({ at, name = '', type, attributes }): Method[] => {
      const marked = (role: string): Method['attributes'] => new Map([...attributes, [role, { at, values: [] }]]);
      const getter = { at, name, attributes: marked('propget'), returns: type, parameters: [] };
      const parameters = [{ at, name: 'value', type, attributes: new Map([['in', { at, values: [] }]]) }];
      const setter = {
        at,
        name,
        attributes: marked('propput'),
        returns: { kind: 'base', name: 'void' } as const,
        parameters,
      };
      return attributes.has('readonly') ? [getter] : [getter, setter];
    });
    const own = declaration.methods.filter((method) => declaration.kind !== 'dispinterface' || !isRootMethod(method));
    return [...exposed, ...accessors, ...own];
  }
}

/** OleView lists IUnknown's and IDispatch's own methods in a dispinterface that wraps an interface. */
function isRootMethod({ name, attributes }: Method): boolean {
  const isStandard = /^(QueryInterface|AddRef|Release|GetTypeInfoCount|GetTypeInfo|GetIDsOfNames|Invoke)$/.test(name);
  return isStandard && attributes.has('restricted') && /^0x600[01]000\d$/i.test(textOf(attributes, 'id') ?? '');
}

function twinKey({ name, attributes }: Method): string {
  const role = ['propget', 'propput', 'propputref'].find((accessor) => attributes.has(accessor));
  return `${role} ${textOf(attributes, 'call_as') ?? name}`;
}

function instantiate(method: Method, bindings: ReadonlyMap<string, TypeNode>): Method {
  if (bindings.size === 0) return method;
  return { ...method, parameters: method.parameters.map((one) => ({ ...one, type: substitute(one.type, bindings) })) };
}

function withNotedKey({ method, attributes }: LoweredMethod): MethodModel {
  const accessor = hasAccessorShape(method) && !hasNote(attributes, 'function');
  return compact({ ...method, accessor, key: noteText(attributes, 'key') ?? defaultKeyOf({ ...method, accessor }) });
}
