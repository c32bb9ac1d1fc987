// The model as the JavaScript that `tscom import` writes holds it: JSON text, which costs next to nothing until read.
import type { Direction, MethodModel, ParameterModel } from './members.js';

/** Users keep generated files, so every version that was ever written must stay readable. */
export const STORED_VERSION = 2;

/** A JSON text, or its number among the module's lines. Version 1 numbers only its signatures. */
export type StoredLine = string | number;

/** From version 2, a module has its lines in pages of this many, each deflated and in base 64. V8 then has less to scan. */
export const LINES_IN_PAGE = 256;

/** A kind that needs no more said, `@` and a name in the module, or a model whose inner types are stored likewise. */
export type StoredType =
  | string
  | {
      readonly kind: string;
      readonly element?: StoredType;
      readonly target?: StoredType;
      readonly fields?: readonly { readonly name: string; readonly type: StoredType }[];
    };

export type StoredParameter = readonly [
  name: string,
  type: StoredType,
  direction?: Direction | 'retval',
  rest?: Partial<ParameterModel>,
];

/** All of a method but its names and its place. Methods that are alike share one. */
export type StoredSignature = readonly [
  kind: MethodModel['kind'],
  parameters: readonly StoredParameter[],
  rest?: Partial<Omit<MethodModel, 'returns'>> & { readonly returns?: StoredType },
];

/** The name in COM is there only where it is not the key. */
export type StoredMember = readonly [key: string, signature: number, dispid?: number | null, name?: string];
