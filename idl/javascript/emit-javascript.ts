// JavaScript that holds the model as packed text, and so builds an interface only on its first use.
import { deflateSync } from 'node:zlib';
import type {
  DefaultValue,
  EnumType,
  InterfaceModel,
  MethodModel,
  ParameterModel,
  RecordType,
  TypeModel,
} from '../../framework/model/index.js';
import {
  LINES_IN_PAGE,
  STORED_VERSION,
  type StoredMember,
  type StoredParameter,
  type StoredSignature,
  type StoredType,
} from '../../framework/model/stored.js';
import type { Selection } from '../bindings/select.js';
import { compact } from '../lower/notes.js';
import { call, flat, literal, optional, options } from '../typescript/code.js';
import { type EmitOptions, ModuleNames } from '../typescript/module-names.js';
import { coclassValue, constantValue, exported, libraryValue } from '../typescript/plain-declarations.js';

/** No declaration can have this name. */
const STORE = '$';

/** The JavaScript for a selection. Its help strings are in the `.d.ts` alone. */
export function emitJavaScript(selection: Selection, settings: EmitOptions): string {
  return new ScriptWriter(selection, { ...settings, help: false }).write();
}

class ScriptWriter {
  readonly #selection: Selection;
  readonly #provided: EmitOptions['provided'];
  readonly #names: ModuleNames;
  /** The number of each distinct line, by its text. */
  readonly #lines = new Map<string, number>();
  /** The imported interfaces that stored types name. */
  readonly #mentioned = new Set<string>();

  constructor(selection: Selection, settings: EmitOptions) {
    this.#selection = selection;
    this.#provided = settings.provided;
    this.#names = new ModuleNames(selection, settings);
  }

  write(): string {
    const { library, constants } = this.#selection;
    const names = this.#names;
    const types = library.types.flatMap((type) => this.#named(type));
    const interfaces = names.interfaces.map((model) => this.#interface(model));
    return names.moduleText([
      names.library === undefined ? [] : exported(names.library, libraryValue(library, names)),
      constants.flatMap((constant, index) => exported(names.constants[index], constantValue(constant))),
      types.length + interfaces.length === 0 ? [] : this.#store(),
      types,
      interfaces,
      library.coclasses.flatMap((model, index) => exported(names.classes[index], coclassValue(model, names))),
    ]);
  }

  #store(): string[] {
    const imported = flat({ open: '{', items: [...this.#mentioned], close: '}' });
    const lines = [...this.#lines.keys()];
    const pages = Array.from({ length: Math.ceil(lines.length / LINES_IN_PAGE) }, (_, page) =>
      deflateSync(lines.slice(page * LINES_IN_PAGE, (page + 1) * LINES_IN_PAGE).join('\n')).toString('base64'),
    );
    return [
      `const ${STORE} = new ${this.#names.scope.use('StoredBindings')}(${STORED_VERSION}, ${imported}, [`,
      ...pages.map((page) => `  '${page}',`),
      ']);',
    ];
  }

  #line(value: unknown): number {
    const text = JSON.stringify(value, storeNumber);
    const index = this.#lines.get(text) ?? this.#lines.size;
    this.#lines.set(text, index);
    return index;
  }

  #named(type: EnumType | RecordType): string[] {
    const { type: enumName, value } = this.#names.typeNames(type);
    // A struct with a GUID is read as the module loads, so its text is not packed.
    const place = (stored: object): string =>
      type.kind !== 'enum' && type.guid !== undefined ? literal(JSON.stringify(stored)) : String(this.#line(stored));
    const declare = (stored: object, ...rest: string[]): string =>
      `export const ${value} = ${flat(call(`${STORE}.type`, [literal(value), place({ ...stored, help: undefined }), ...rest]))};`;
    if (type.kind !== 'enum') {
      return [declare({ ...type, fields: type.fields.map(({ name, type }) => ({ name, type: this.#type(type) })) })];
    }
    const { members, ...rest } = type;
    return [`export const ${enumName} = ${STORE}.enum(${this.#line(members)});`, declare(rest, enumName)];
  }

  #interface(model: InterfaceModel): string {
    const { name } = this.#names.interfaceName(model, true);
    const details = options({
      name: name === model.name ? undefined : literal(model.name),
      dispatchOnly: optional(model.kind === 'dispatch'),
      runtimeName: optional(model.runtimeName),
      items: optional(model.items && this.#interfaceName(model.items)),
    });
    const members = String(this.#line(model.methods.map((method) => this.#member(method))));
    const identity = [literal(name), literal(model.iid), this.#names.baseName(model), String(model.slotCount)];
    return `export const ${name} = ${flat(call(`${STORE}.interface`, [...identity, members, ...details]))};`;
  }

  #member(method: MethodModel): StoredMember {
    const { kind, name, key, dispid, parameters, returns, slot: _slot, help: _help, ...flags } = method;
    const rest = compact({ ...flags, returns: typeof returns === 'object' ? this.#type(returns) : returns });
    const list = parameters.map((parameter) => this.#parameter(parameter));
    const signature: StoredSignature = Object.keys(rest).length === 0 ? [kind, list] : [kind, list, rest];
    const index = this.#line(signature);
    if (name !== key) return [key, index, dispid ?? null, name];
    return dispid === undefined ? [key, index] : [key, index, dispid];
  }

  #parameter({ name, type, direction, retval, mayBeNull: _mayBeNull, ...rest }: ParameterModel): StoredParameter {
    const [stored, role] = [this.#type(type), retval ? 'retval' : direction] as const;
    if (Object.keys(rest).length > 0) return [name, stored, role, rest];
    return role === 'in' ? [name, stored] : [name, stored, role];
  }

  #type(type: TypeModel): StoredType {
    if (type.kind === 'interface') return `@${this.#interfaceName(type)}`;
    if (type.kind === 'enum' || 'fields' in type) return `@${this.#names.typeNames(type).value}`;
    if (type.kind === 'custom') return this.#type(type.native);
    if ('element' in type) return { ...type, element: this.#type(type.element) };
    if ('target' in type) return { ...type, target: this.#type(type.target) };
    return Object.keys(type).length === 1 ? type.kind : type;
  }

  #interfaceName(reference: Pick<InterfaceModel, 'iid' | 'name'>): string {
    const { name } = this.#names.interfaceName(reference, true);
    if (this.#provided.has(reference.iid)) this.#mentioned.add(name);
    return name;
  }
}

/** A default that JSON cannot hold is stored as its type and its text. */
function storeNumber(key: string, value: DefaultValue | object): unknown {
  if (key !== 'defaultValue') return value;
  if (typeof value === 'bigint') return ['bigint', String(value)];
  const isLost = typeof value === 'number' && (!Number.isFinite(value) || Object.is(value, -0));
  return isLost ? ['number', literal(value)] : value;
}
