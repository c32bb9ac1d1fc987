import type {
  ClassDescription,
  EnumDescription,
  InterfaceDescription,
  StructDescription,
  TypeDescription,
  TypeName,
} from '../../framework/features/winrt/projection/description.js';
import { allNamed, type Attribute, Attributes, deprecationIn, named } from './attributes.js';
import type { MetadataFile } from './metadata-file.js';
import { readMethods } from './methods.js';
import { encodeIndex } from './schema.js';
import { SignatureReader } from './signatures.js';
import { mapRows } from './tables.js';

const INTERFACE = 0x20;
const SEALED = 0x100;
const STATIC_FIELD = 0x10;
const PUBLIC_COMPOSITION = 2;

function unlessEmpty<Item>(items: Item[]): Item[] | undefined {
  return items.length > 0 ? items : undefined;
}

/** Describes the types of one file, each when it is asked for. */
export class TypeReader {
  readonly #attributes: Attributes;

  constructor(readonly file: MetadataFile) {
    this.#attributes = new Attributes(file);
  }

  /** Attributes and API contracts have no description, since no call involves them. */
  describe(row: number): TypeDescription | undefined {
    const { TypeDef } = this.file.tables;
    const attributes = this.#attributes.of('TypeDef', row);
    if (TypeDef.get(row, 'flags') & INTERFACE) return this.#interface('interface', row, attributes);
    const base = new SignatureReader(this.file, 0).indexed(TypeDef.get(row, 'extends'));
    switch (base) {
      case 'System.Attribute':
        return undefined;
      case 'System.MulticastDelegate':
        return this.#interface('delegate', row, attributes);
      case 'System.Enum':
        return this.#enum(row, attributes);
      case 'System.ValueType':
        return this.#struct(row, attributes);
    }
    if (typeof base !== 'string') throw this.#corrupt(row, 'extends a parameterised type');
    return this.#class(row, base === 'Object' ? undefined : base, attributes);
  }

  #corrupt(row: number, problem: string): Error {
    return this.file.corrupt(`${this.file.typeName('TypeDef', row)} ${problem}`);
  }

  #implemented(row: number, arity: number): { type: TypeName; row: number }[] {
    const { InterfaceImpl } = this.file.tables;
    return mapRows(InterfaceImpl.matching('class', row), (own) => ({
      type: new SignatureReader(this.file, arity).indexed(InterfaceImpl.get(own, 'interface')),
      row: own,
    }));
  }

  #interface(kind: InterfaceDescription['kind'], row: number, attributes: Attribute[]): InterfaceDescription {
    const { file } = this;
    const { GenericParam } = file.tables;
    const guid = named(attributes, 'Guid')?.values();
    if (!guid) throw this.#corrupt(row, 'has no IID');
    const hex = (value: number, digits: number): string => value.toString(16).padStart(digits, '0');
    const bytes = (count: number): string => guid.text(count, 'hex');
    const iid = [hex(guid.u32(), 8), hex(guid.u16(), 4), hex(guid.u16(), 4), bytes(2), bytes(6)].join('-');

    const typeParameters = mapRows(
      GenericParam.matching('owner', encodeIndex('TypeOrMethodDef', 'TypeDef', row)),
      (own) => file.simpleName(GenericParam.get(own, 'name')),
    );
    const methods = readMethods(file, this.#attributes, row, typeParameters.length);
    if (kind === 'delegate' && (methods.length !== 1 || methods[0].name !== 'Invoke')) {
      throw this.#corrupt(row, 'is a delegate whose one method is not Invoke');
    }
    return {
      kind,
      iid,
      typeParameters: unlessEmpty(typeParameters),
      requires: unlessEmpty(this.#implemented(row, typeParameters.length).map(({ type }) => type)),
      methods,
      isExclusive: named(attributes, 'ExclusiveTo') && true,
      deprecated: deprecationIn(attributes),
    };
  }

  #class(row: number, base: string | undefined, attributes: Attribute[]): ClassDescription {
    const defaults: TypeName[] = [];
    const others: TypeName[] = [];
    for (const { type, row: own } of this.#implemented(row, 0)) {
      const marks = this.#attributes.of('InterfaceImpl', own);
      const isForDerivedClasses = named(marks, 'Protected') ?? named(marks, 'Overridable');
      if (named(marks, 'Default')) defaults.push(type);
      else if (!isForDerivedClasses) others.push(type);
    }
    if (defaults.length === 0 && others.length > 0) throw this.#corrupt(row, 'has no default interface');
    const activations = allNamed(attributes, 'Activatable').map((attribute) => attribute.typeName());
    const composers = allNamed(attributes, 'Composable').flatMap((attribute) => {
      const values = attribute.values();
      const factory = attribute.typeName(values);
      return factory !== undefined && values.u32() === PUBLIC_COMPOSITION ? [factory] : [];
    });
    return {
      kind: 'class',
      base,
      interfaces: [...defaults, ...others],
      statics: unlessEmpty(allNamed(attributes, 'Static').flatMap((attribute) => attribute.typeName() ?? [])),
      hasDefaultConstructor: activations.includes(undefined) || undefined,
      factories: unlessEmpty(activations.flatMap((factory) => factory ?? [])),
      composers: unlessEmpty(composers),
      isComposable: !(this.file.tables.TypeDef.get(row, 'flags') & SEALED) || undefined,
      deprecated: deprecationIn(attributes),
    };
  }

  #fields(row: number): { row: number; name: string; isStatic: boolean; type: TypeName }[] {
    const { TypeDef, Field } = this.file.tables;
    const fields = mapRows(TypeDef.owned(row, 'fields', Field), (own) => ({
      row: own,
      name: this.file.simpleName(Field.get(own, 'name')),
      isStatic: (Field.get(own, 'flags') & STATIC_FIELD) !== 0,
      type: new SignatureReader(this.file, 0).field(Field.get(own, 'signature')),
    }));
    const names = new Set(fields.map(({ name }) => name));
    if (names.size < fields.length || names.has('__proto__')) throw this.#corrupt(row, 'has fields of one name');
    return fields;
  }

  #struct(row: number, attributes: Attribute[]): StructDescription | undefined {
    const fields = this.#fields(row).map(({ name, type }) => [name, type] as const);
    return fields.length > 0 ? { kind: 'struct', fields, deprecated: deprecationIn(attributes) } : undefined;
  }

  #enum(row: number, attributes: Attribute[]): EnumDescription {
    const { Constant } = this.file.tables;
    const fields = this.#fields(row);
    const base = fields.find(({ isStatic }) => !isStatic)?.type;
    if (base !== 'Int32' && base !== 'UInt32') throw this.#corrupt(row, 'is an enum that is not 32 bits wide');
    const members = fields
      .filter(({ isStatic }) => isStatic)
      .map(({ row: own, name }): EnumDescription['members'][number] => {
        const { first, end } = Constant.matching('parent', encodeIndex('HasConstant', 'Field', own));
        if (first === end) throw this.#corrupt(row, `has no value for ${name}`);
        const bits = this.file.blob(Constant.get(first, 'value')).u32();
        const value = base === 'Int32' ? bits | 0 : bits;
        const deprecated = deprecationIn(this.#attributes.of('Field', own));
        return deprecated === undefined ? [name, value] : [name, value, deprecated];
      });
    return { kind: 'enum', isFlags: base === 'UInt32' || undefined, members, deprecated: deprecationIn(attributes) };
  }
}
