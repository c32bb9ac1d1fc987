// What a type library holds, as plain data. The writer and the reader convert between this and OLE's structures.

/** The VARTYPEs that describe types. */
export const Vt = {
  empty: 0,
  null: 1,
  i16: 2,
  i32: 3,
  f32: 4,
  f64: 5,
  currency: 6,
  date: 7,
  bstr: 8,
  dispatch: 9,
  error: 10,
  bool: 11,
  variant: 12,
  unknown: 13,
  decimal: 14,
  i8: 16,
  u8: 17,
  u16: 18,
  u32: 19,
  i64: 20,
  u64: 21,
  int: 22,
  uint: 23,
  void: 24,
  hresult: 25,
  pointer: 26,
  safeArray: 27,
  fixedArray: 28,
  named: 29,
  str: 30,
  wstr: 31,
  isize: 37,
  usize: 38,
} as const;

/** The kinds of the model that are exactly one VARTYPE. */
export const DIRECT_KINDS = [
  ...(['i8', 'u8', 'i16', 'u16', 'i32', 'u32', 'i64', 'u64', 'f32', 'f64'] as const),
  ...(['currency', 'date', 'decimal', 'variant', 'bstr', 'str', 'wstr'] as const),
];

/** TYPEKIND, by value. */
export const ENTRY_KINDS = ['enum', 'struct', 'module', 'interface', 'dispatch', 'coclass', 'alias', 'union'] as const;
export type EntryKind = (typeof ENTRY_KINDS)[number];

export const TypeFlag = {
  canCreate: 0x2,
  hidden: 0x10,
  dual: 0x40,
  automation: 0x100,
  dispatchable: 0x1000,
} as const;
export const MemberFlag = { restricted: 0x1, hidden: 0x40 } as const;
export const VariableFlag = { readonly: 0x1, hidden: 0x40, restricted: 0x80 } as const;
export const ParameterFlag = { in: 0x1, out: 0x2, lcid: 0x4, retval: 0x8, optional: 0x10, hasDefault: 0x20 } as const;
export const ImplementedFlag = { default: 0x1, source: 0x2 } as const;

/** INVOKEKIND. */
export const InvokeKind = { method: 1, get: 2, put: 4, putRef: 8 } as const;

/** A TYPEDESC. */
export interface TypeUse {
  readonly vt: number;
  /** What a pointer points to, or the element of an array. */
  readonly inner?: TypeUse;
  /** The dimensions of a fixed array, outermost first. */
  readonly lengths?: readonly number[];
  readonly target?: TypeEntry;
  /** The library that a named type with no target is in, and why that could not be read. */
  readonly missing?: string;
}

/** A constant or a default. A boolean is -1 or 0, a NULL object is 0, and a currency is its 64-bit count. */
export interface StoredValue {
  readonly vt: number;
  readonly value: string | number | bigint;
}

export interface ParameterEntry {
  /** Empty where the library has none, as for the value of a setter. */
  readonly name: string;
  readonly type: TypeUse;
  readonly flags: number;
  readonly defaultValue?: StoredValue;
}

export interface FunctionEntry {
  readonly name: string;
  readonly memberId: number;
  readonly kind: keyof typeof InvokeKind;
  readonly parameters: readonly ParameterEntry[];
  readonly returns: TypeUse;
  readonly flags: number;
  readonly vararg?: boolean;
  /** As the library gives it, in bytes. The writer leaves it to `LayOut`. */
  readonly vtableOffset?: number;
  /** Why OLE could not read it. Only its place in the list is then known. */
  readonly fault?: string;
  readonly help?: string;
}

/** A field, a constant, or a property of a dispinterface. */
export interface VariableEntry {
  readonly name: string;
  readonly memberId: number;
  readonly type: TypeUse;
  readonly flags: number;
  readonly offset?: number;
  readonly value?: StoredValue;
  readonly help?: string;
}

export interface EntryMembers {
  readonly functions: readonly FunctionEntry[];
  readonly variables: readonly VariableEntry[];
  /** The base of an interface, or the interfaces of a coclass. */
  readonly implemented: readonly { readonly entry: TypeEntry; readonly flags: number }[];
  /** The libraries of the base or the interfaces that `implemented` lacks. */
  readonly missing?: readonly string[];
  readonly alias?: TypeUse;
}

/** One ITypeInfo. A dual interface has the kind `interface`. */
export interface TypeEntry {
  readonly kind: EntryKind;
  readonly name: string;
  readonly guid: string;
  readonly flags: number;
  readonly help?: string;
  /** The size and alignment of a struct or union. */
  readonly size?: number;
  readonly alignment?: number;
  /** tscom's custom data: see notes.ts. */
  readonly notes?: string;
  /** It is worked out when first asked for, because entries mention each other. */
  members(): EntryMembers;
}

/** One ITypeLib. */
export interface LibraryEntry {
  readonly name: string;
  readonly guid: string;
  readonly version: readonly [major: number, minor: number];
  readonly help?: string;
  readonly notes?: string;
  entries(): readonly TypeEntry[];
}

export const NO_MEMBERS: EntryMembers = { functions: [], variables: [], implemented: [] };

/** A function that runs `make` the first time, and gives the same result from then on. */
export function once<Result extends object>(make: () => Result): () => Result {
  let result: Result | undefined;
  return () => (result ??= make());
}
