// How each of WinRT's types looks in TypeScript. `$` is the namespace `Projected` of tscom/winrt.
import type {
  ParameterDescription,
  TypeDescription,
  TypeName,
} from '../../framework/features/winrt/projection/description.js';

/** A value is `received` by TypeScript, or `sent` by it, which may take more forms. */
export type Way = 'received' | 'sent';

const FOUNDATION = 'Windows.Foundation';
const COLLECTIONS = 'Windows.Foundation.Collections';
const BUFFER = 'Windows.Storage.Streams.IBuffer';
const OPERATION = /^Windows\.Foundation\.IAsync(Action|Operation)(WithProgress)?$/;

/** The types that are one JavaScript value, with the typed array that holds many. */
const SIMPLE = new Map<string, readonly [value: string, vector?: string]>([
  ['Boolean', ['boolean']],
  ['Char16', ['string']],
  ['Int8', ['number', 'Int8Array']],
  ['UInt8', ['number', 'Uint8Array']],
  ['Int16', ['number', 'Int16Array']],
  ['UInt16', ['number', 'Uint16Array']],
  ['Int32', ['number', 'Int32Array']],
  ['UInt32', ['number', 'Uint32Array']],
  ['Int64', ['bigint', 'BigInt64Array']],
  ['UInt64', ['bigint', 'BigUint64Array']],
  ['Single', ['number', 'Float32Array']],
  ['Double', ['number', 'Float64Array']],
  ['String', ['string']],
  ['Guid', ['string']],
  ['Object', ['unknown']],
  [`${FOUNDATION}.DateTime`, ['Date']],
  [`${FOUNDATION}.TimeSpan`, ['number']],
  [`${FOUNDATION}.HResult`, ['number']],
  [`${FOUNDATION}.EventRegistrationToken`, ['bigint']],
]);

export function simpleTextOf(name: string): string | undefined {
  return SIMPLE.get(name)?.[0];
}

export function typeParameter(position: number): string {
  return `$${position + 1}`;
}

export function applied(name: string, typeArguments: readonly string[]): string {
  return typeArguments.length === 0 ? name : `${name}<${typeArguments.join(', ')}>`;
}

function arrayOf(element: string): string {
  return /^[\w$.]+$/.test(element) ? `${element}[]` : `(${element})[]`;
}

/** An operation's result and its progress, from its type arguments. `nothing` is the result of an action. */
function operationArguments(name: string, typeArguments: readonly string[], nothing: string): string[] | undefined {
  const kind = OPERATION.exec(name)?.[1];
  return kind === undefined ? undefined : kind === 'Action' ? [nothing, ...typeArguments] : [...typeArguments];
}

/** The members that the run time adds to an interface, as a type. */
export function naturalMembersOf(name: string, typeParameters: readonly string[]): string | undefined {
  if (name === BUFFER) return '$.Bytes';
  if (name === `${COLLECTIONS}.IIterable` || name === `${COLLECTIONS}.IIterator`) {
    return applied('Iterable', typeParameters);
  }
  const result = operationArguments(name, typeParameters, 'void')?.[0];
  return result && `$.Awaitable<${result}>`;
}

export class TypeText {
  readonly #known = { received: new Map<string, string>(), sent: new Map<string, string>() };

  constructor(
    private readonly types: ReadonlyMap<string, TypeDescription>,
    private readonly names: ReadonlyMap<string, string>,
  ) {}

  /** The type that has the members of an interface or a class. */
  members(type: TypeName, suffix = ''): string {
    if (typeof type !== 'object') return `${this.names.get(String(type))}${suffix}`;
    return applied(`${this.names.get(type[0])}${suffix}`, this.#all(type.slice(1), 'received'));
  }

  value(type: TypeName, way: Way): string {
    if (typeof type === 'number') return way === 'sent' ? `$.Input<${typeParameter(type)}>` : typeParameter(type);
    const key = typeof type === 'string' ? type : JSON.stringify(type);
    let text = this.#known[way].get(key);
    if (text === undefined) this.#known[way].set(key, (text = this.#write(type, way)));
    return text;
  }

  parameter([, type, passing]: ParameterDescription, way: Way): string {
    if (!passing?.endsWith('Array')) return this.value(type, way);
    if (way === 'sent') {
      return passing === 'fillArray'
        ? `$.Fillable<${this.value(type, 'received')}>`
        : `$.Many<${this.value(type, way)}>`;
    }
    if (typeof type === 'number') return `$.Items<${typeParameter(type)}>`;
    return SIMPLE.get(String(type))?.[1] ?? arrayOf(this.value(type, way));
  }

  #all(types: readonly TypeName[], way: Way): string[] {
    return types.map((type) => this.value(type, way));
  }

  #write(type: Exclude<TypeName, number>, way: Way): string {
    const [name, ...typeArguments] = typeof type === 'string' ? [type] : type;
    const simple = simpleTextOf(name);
    if (simple) return simple === 'bigint' && way === 'sent' ? 'bigint | number' : simple;
    const description = this.types.get(name) as TypeDescription;
    const own = this.members(type);
    if (description.kind === 'class') return way === 'sent' ? `${own} | null` : own;
    if (!('methods' in description)) return own;
    if (name === `${FOUNDATION}.IReference`) return `${this.#all(typeArguments, way).join()} | null`;
    if (name === `${COLLECTIONS}.IKeyValuePair`) {
      return `${way === 'sent' ? 'readonly ' : ''}[${this.#all(typeArguments, way).join(', ')}]`;
    }
    if (way === 'received') return `$.Pointer<${own}>`;
    const implementation = description.isExclusive ? undefined : this.members(type, '.Implementation');
    const isFunction = implementation && description.kind === 'delegate';
    const natural = isFunction ? `$.Handler<${implementation}>` : this.#standIn(name, typeArguments);
    return [natural, own, implementation, 'null'].filter(Boolean).join(' | ');
  }

  /** What JavaScript has of its own that can be sent for an interface. */
  #standIn(name: string, typeArguments: readonly TypeName[]): string | undefined {
    const sent = this.#all(typeArguments, 'sent');
    switch (name) {
      case BUFFER:
        return 'Uint8Array';
      case `${COLLECTIONS}.IIterable`:
      case `${COLLECTIONS}.IVectorView`:
        // A string is iterable too, and is refused.
        return `(${applied('Iterable', sent)} & object)`;
      case `${COLLECTIONS}.IVector`:
        return arrayOf(sent.join());
      case `${COLLECTIONS}.IMapView`:
        return applied('ReadonlyMap', sent);
      case `${COLLECTIONS}.IMap`:
        return applied('Map', sent);
    }
    const operation = operationArguments(name, sent, 'unknown');
    return operation && applied('$.RunningOperation', operation);
  }
}
