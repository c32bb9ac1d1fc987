// Custom attributes (ECMA-335, II.23.3), which hold what WinRT adds to .NET's metadata: IIDs, factories, overloads.
import type { Cursor } from './cursor.js';
import type { MetadataFile } from './metadata-file.js';
import { type CODINGS, decodeIndex, encodeIndex } from './schema.js';
import { SignatureReader } from './signatures.js';
import { mapRows } from './tables.js';

const NAMESPACE = 'Windows.Foundation.Metadata.';
const NULL_STRING = 0xff;
const MAX_TEXT_SIZE = 2048;

interface Constructor {
  /** `Guid` for `Windows.Foundation.Metadata.GuidAttribute`, and empty for an attribute that is not WinRT's. */
  readonly name: string;
  /** Whether its first parameter is a type. */
  readonly takesType: () => boolean;
}

export class Attribute {
  constructor(
    private readonly file: MetadataFile,
    private readonly row: number,
    readonly type: Constructor,
  ) {}

  /** Its arguments, as they lie in the file. */
  values(): Cursor {
    return this.file.blob(this.file.tables.CustomAttribute.get(this.row, 'value')).at(2);
  }

  /** Its first argument, where that is always text. */
  text(values = this.values()): string {
    if (values.peek() === NULL_STRING) return '';
    const text = values.range(values.compressed(), "an attribute's text");
    return text.text(Math.min(text.end - text.position, MAX_TEXT_SIZE));
  }

  /** Its first argument, if that is a type. */
  typeName(values = this.values()): string | undefined {
    // A .NET compiler follows the name with that of its assembly.
    return this.type.takesType() ? this.file.requireName(this.text(values).split(',')[0]) : undefined;
  }
}

/** The attributes of the rows of one file. */
export class Attributes {
  readonly #constructors = new Map<number, Constructor>();

  constructor(private readonly file: MetadataFile) {}

  of(table: (typeof CODINGS.HasCustomAttribute)[number], row: number): Attribute[] {
    const { CustomAttribute } = this.file.tables;
    return mapRows(CustomAttribute.matching('parent', encodeIndex('HasCustomAttribute', table, row)), (own) => {
      const index = CustomAttribute.get(own, 'type');
      let type = this.#constructors.get(index);
      if (!type) this.#constructors.set(index, (type = this.#readConstructor(index)));
      return new Attribute(this.file, own, type);
    });
  }

  #readConstructor(index: number): Constructor {
    const { file } = this;
    const { MemberRef, MethodDef, TypeDef } = file.tables;
    const { table, row } = decodeIndex('CustomAttributeType', index);
    const isOwn = table === 'MethodDef';
    if (!isOwn && table !== 'MemberRef') throw file.corrupt('an attribute has no constructor');
    const owner = isOwn
      ? { table: 'TypeDef', row: TypeDef.matching('methods', row).end - 1 }
      : decodeIndex('MemberRefParent', MemberRef.get(row, 'class'));
    const full = owner.table === 'TypeDef' || owner.table === 'TypeRef' ? file.typeName(owner.table, owner.row) : '';
    const signature = (isOwn ? MethodDef : MemberRef).get(row, 'signature');
    let takesType: boolean | undefined;
    return {
      name: full.startsWith(NAMESPACE) ? full.slice(NAMESPACE.length).replace(/Attribute$/, '') : '',
      takesType: () =>
        (takesType ??= new SignatureReader(file, 0).method(signature).parameters[0]?.type === 'System.Type'),
    };
  }
}

export function named(attributes: readonly Attribute[], name: string): Attribute | undefined {
  for (let index = 0; index < attributes.length; index++) {
    if (attributes[index].type.name === name) return attributes[index];
  }
  return undefined;
}

export function allNamed(attributes: readonly Attribute[], name: string): Attribute[] {
  return attributes.filter(({ type }) => type.name === name);
}

export function deprecationIn(attributes: readonly Attribute[]): string | undefined {
  return named(attributes, 'Deprecated')?.text();
}
