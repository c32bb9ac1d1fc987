// A shape is a C type with its typedefs followed. What its pointers mean is decided later, from the attributes.
import { type InterfaceReference, layoutOf, type SimpleKind, type TypeModel } from '../../framework/model/index.js';
import { IdlError } from '../source/idl-error.js';
import { limits } from '../source/limits.js';
import type {
  BaseName,
  EnumDeclaration,
  NamedType,
  RecordDeclaration,
  TypedefDeclaration,
  TypeNode,
} from '../syntax/ast.js';
import { sizeOf } from '../syntax/constants.js';
import type { Scope } from '../syntax/scope.js';
import { attempt, Unsupported } from './unsupported.js';

export interface PointerShape {
  readonly kind: 'pointer';
  readonly target: Shape;
  /** Its typedef has `[string]`. */
  readonly string?: boolean;
  /** Its typedef is a C++ reference, such as REFIID, which never leads to an array. */
  readonly reference?: string;
}

export type Shape = { readonly constant?: boolean } & (
  | { readonly kind: 'value'; readonly type: TypeModel; readonly character?: 'wide' | 'ansi' }
  | { readonly kind: 'tagged'; readonly declaration: RecordDeclaration | EnumDeclaration }
  | { readonly kind: 'object'; readonly reference: InterfaceReference }
  | { readonly kind: 'void' | 'function' | 'idList' }
  | PointerShape
  | { readonly kind: 'array'; readonly element: Shape; readonly length: number | undefined }
  | { readonly kind: 'safeArray'; readonly element: Shape }
  // `byValue` is a scalar that passes in its place, though a pointer to it may lead to something larger.
  | { readonly kind: 'unknown'; readonly problem: Unsupported; readonly byValue?: Shape }
);

const value = (kind: SimpleKind | 'bstr' | 'hstring'): Shape => ({ kind: 'value', type: { kind } as TypeModel });

const BASE_SHAPES: Partial<Record<BaseName, Shape>> = {
  void: { kind: 'void' },
  boolean: value('bool8'),
  char: { kind: 'value', type: { kind: 'i8' }, character: 'ansi' },
  wchar: { kind: 'value', type: { kind: 'u16' }, character: 'wide' },
};

/** Types that mean more than their definitions say. */
const WELL_KNOWN = new Map<string, Shape>(
  Object.entries<Shape>({
    BOOL: value('bool'),
    VARIANT_BOOL: value('variantBool'),
    BOOLEAN: value('bool8'),
    HRESULT: value('hresult'),
    SCODE: value('hresult'),
    BSTR: value('bstr'),
    HSTRING: value('hstring'),
    GUID: value('guid'),
    DATE: value('date'),
    CY: value('currency'),
    DECIMAL: value('decimal'),
    VARIANT: value('variant'),
    PROPVARIANT: value('propVariant'),
    STGMEDIUM: value('storageMedium'),
    uSTGMEDIUM: value('storageMedium'),
    LARGE_INTEGER: value('i64'),
    ULARGE_INTEGER: value('u64'),
    HANDLE_PTR: value('handle'),
    WCHAR: { kind: 'value', type: { kind: 'u16' }, character: 'wide' },
    ITEMIDLIST: { kind: 'idList' },
    SAFEARRAY: { kind: 'unknown', problem: new Unsupported('type not defined', 'the SAFEARRAY has no element type') },
  }),
);

const TAGS: Readonly<Record<string, string>> = {
  _GUID: 'GUID',
  _ITEMIDLIST: 'ITEMIDLIST',
  tagDEC: 'DECIMAL',
  tag_inner_PROPVARIANT: 'PROPVARIANT',
};
const HANDLE_NAME = /^(H[A-Z][A-Z\d_]*|\w*HANDLE|\w+Handle|\w+_HWND)$/;
const POINTER_NAME = /^(L?P|REF|H)[A-Z]|HANDLE$|Handle$|_?PTR$|Ptr$/;

export class ShapeReader {
  readonly #scope: Scope;
  readonly #referenceTo: (type: NamedType) => InterfaceReference;
  readonly #typedefs = new Map<TypedefDeclaration, Shape>();
  readonly #meanings = new Map<object, Shape | undefined>();

  constructor(scope: Scope, referenceTo: (type: NamedType) => InterfaceReference) {
    this.#scope = scope;
    this.#referenceTo = referenceTo;
  }

  shapeOf(type: TypeNode, depth = 0): Shape {
    const shape = this.#unqualified(type, depth);
    return type.constant ? { ...shape, constant: true } : shape;
  }

  /** What a struct or typedef such as VARIANT means, unless the source has a type of its own by that name. */
  wellKnown(declaration: TypedefDeclaration | RecordDeclaration): Shape | undefined {
    const { name, namespace, at } = declaration;
    const tag = declaration.kind === 'typedef' ? undefined : (TAGS[name] ?? name.replace(/^tag/, ''));
    const shape = namespace === '' ? WELL_KNOWN.get(tag ?? name) : undefined;
    if (shape?.kind !== 'value' || declaration.standIn || declaration.origin === 'built-in') return shape;
    if (!this.#meanings.has(declaration)) {
      const type: TypeNode = declaration.kind === 'typedef' ? declaration.type : { kind: 'inline', declaration };
      let fits = true;
      try {
        fits = sizeOf(type, this.#scope, at) === layoutOf(shape.type).size;
      } catch (error) {
        if (!(error instanceof IdlError)) throw error;
      }
      this.#meanings.set(declaration, fits ? shape : undefined);
    }
    return this.#meanings.get(declaration);
  }

  #unqualified(type: TypeNode, depth: number): Shape {
    if (depth > limits.nesting) return unknown(new Unsupported('other', 'its type is circular or nested too deep'));
    switch (type.kind) {
      case 'base':
        return BASE_SHAPES[type.name] ?? value(type.name as SimpleKind);
      case 'pointer':
        return { kind: 'pointer', target: this.shapeOf(type.target, depth + 1) };
      case 'array':
        return { kind: 'array', element: this.shapeOf(type.element, depth + 1), length: type.length };
      case 'safeArray':
        return { kind: 'safeArray', element: this.shapeOf(type.element, depth + 1) };
      case 'function':
        return { kind: 'function' };
      case 'inline':
        return this.#tagged(type.declaration);
      case 'named':
        return this.#named(type, depth);
    }
  }

  #tagged(declaration: RecordDeclaration | EnumDeclaration): Shape {
    if (declaration.kind === 'enum') return { kind: 'tagged', declaration };
    return (
      this.wellKnown(declaration) ?? (declaration.standIn ? standIn(declaration.name) : { kind: 'tagged', declaration })
    );
  }

  #named(type: NamedType, depth: number): Shape {
    const declaration = this.#scope.find(type);
    switch (declaration?.kind) {
      case undefined:
        if (type.tag === 'enum') return value('i32');
        return unknown(new Unsupported('type not defined', this.#scope.whyUndefined(type.name)));
      case 'typedef': {
        const shape = this.#typedefs.get(declaration) ?? this.#typedef(declaration, depth);
        this.#typedefs.set(declaration, shape);
        return shape;
      }
      case 'struct':
      case 'union':
      case 'enum':
        return this.#tagged(declaration);
      default: {
        if (declaration?.kind === 'foreign' && !declaration.model) return { kind: 'value', type: declaration.type };
        const reference = attempt(() => this.#referenceTo(type));
        return reference instanceof Unsupported ? unknown(reference) : { kind: 'object', reference };
      }
    }
  }

  #typedef(declaration: TypedefDeclaration, depth: number): Shape {
    const { name, attributes, type } = declaration;
    const known = this.wellKnown(declaration);
    if (known !== undefined) return known;
    if (attributes.has('represent_as') || attributes.has('user_marshal')) {
      return unknown(new Unsupported('type not defined', `${name} shows only how its type is marshaled`));
    }
    const shape = this.shapeOf(type, depth + 1);
    if (shape.kind === 'pointer') {
      if (isPlaceholder(shape.target)) return value('handle');
      const leadsNowhere = shape.target.kind === 'void' || (type.kind === 'pointer' && isHandleStruct(type.target));
      if (leadsNowhere && (HANDLE_NAME.test(name) || attributes.has('context_handle'))) return value('handle');
      if (declaration.standIn && !standsForPointer(name, shape)) return standIn(name);
      const reference = /^REF[A-Z]/.test(name) ? name : shape.reference;
      return { ...shape, string: shape.string || attributes.has('string'), reference };
    }
    if (!declaration.standIn || shape.kind === 'tagged' || shape.kind === 'unknown') return shape;
    const isScalar = shape.kind === 'value' && layoutOf(shape.type).size <= 8;
    if (shape.kind === 'value' && (!isScalar || shape.type.kind === 'handle')) return shape;
    return standIn(name, isScalar ? shape : undefined);
  }
}

function unknown(problem: Unsupported): Shape {
  return { kind: 'unknown', problem };
}

function standIn(name: string, byValue?: Shape): Shape {
  const problem = new Unsupported('type not defined', `${name} is only a stand-in for a type in a C header`);
  return { kind: 'unknown', problem, byValue };
}

/** A pointer also stands in for what is none in C, as in `typedef DWORD *D2D_RECT_F`, or for a function's type. */
function standsForPointer(name: string, { target }: PointerShape): boolean {
  return POINTER_NAME.test(name) || (target.kind === 'void' && !/(CALLBACK|PROC)$/.test(name));
}

/** `struct { int unused; }` is there only to give a handle a type of its own. */
function isPlaceholder(shape: Shape): boolean {
  const fields = shape.kind === 'tagged' && shape.declaration.kind === 'struct' ? shape.declaration.fields : [];
  return fields.length === 1 && /^(_|unused)$/.test(fields[0].name ?? '');
}

/** DECLARE_HANDLE makes `struct HWND__`. */
function isHandleStruct(type: TypeNode): boolean {
  return (type.kind === 'named' ? type.name : type.kind === 'inline' ? type.declaration.name : '').endsWith('__');
}
