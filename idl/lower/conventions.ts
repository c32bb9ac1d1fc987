import { isInteger } from '../../framework/model/index.js';
import type { Attribute, Variable } from '../syntax/ast.js';
import { mergeAttributes, textOf } from '../syntax/attributes.js';
import { makeToken } from '../syntax/lexer.js';
import type { ShapeReader } from './shapes.js';

/** Adds the attributes that a SAL annotation or the contract of all enumerators implies. */
export function withConventions(
  method: string,
  isWinRt: boolean,
  parameters: readonly Variable[],
  shapes: ShapeReader,
): Variable[] {
  if (isWinRt)
    return parameters.map((_, index) => withOneByteBoolean(method, withWinRtSize(method, parameters, index)));
  const annotated = parameters.map((parameter) => withSalSize(parameter, shapes));
  const [count, elements, fetched, ...rest] = annotated;
  const isEnumerator =
    method === 'Next' &&
    rest.length === 0 &&
    count?.type.kind !== 'pointer' &&
    elements?.attributes.has('in') === false &&
    fetched?.type.kind === 'pointer';
  if (!isEnumerator || count?.name === undefined || fetched.name === undefined) return annotated;
  if (elements.attributes.get('size_is')?.values[0]?.length === 0) return annotated;
  const bounds = { out: [], size_is: [count.name], length_is: [fetched.name] };
  return [count, adding(elements, bounds), adding(fetched, { out: [], optional: [] })];
}

/** Wine's IIterator<T> says BOOL, where callers make room for WinRT's one-byte boolean. */
function withOneByteBoolean(method: string, parameter: Variable): Variable {
  const { type } = parameter;
  const isBool = type.kind === 'pointer' && type.target.kind === 'named' && type.target.name === 'BOOL';
  if (!isBool || (method !== 'HasCurrent' && method !== 'MoveNext')) return parameter;
  return { ...parameter, type: { kind: 'pointer', target: { kind: 'base', name: 'boolean' } } };
}

/** In WinRT an array always follows its length, and `GetMany` returns how much of it is filled. */
function withWinRtSize(method: string, parameters: readonly Variable[], index: number): Variable {
  const [count, array] = [parameters[index - 1], parameters[index] as Variable];
  const lengthNames = [
    `${array.name}_size`,
    `${array.name}Size`,
    `__${array.name}Size`,
    ...(/^(GetMany|ReplaceAll)$/.test(method) ? ['count', 'capacity'] : []),
  ];
  if (count?.name === undefined || !lengthNames.includes(count.name) || array.type.kind !== 'pointer') return array;
  if (count.type.kind === 'pointer') return adding(array, { size_is: ['', count.name] });
  const filled = method === 'GetMany' ? parameters[index + 1]?.name : undefined;
  return adding(array, { size_is: [count.name], ...(filled !== undefined && { length_is: [filled] }) });
}

/** `_In_reads_(n)`, `_Out_writes_(n)` and `_Out_writes_to_(n, *m)` count elements, as `size_is` does. */
function withSalSize(parameter: Variable, shapes: ShapeReader): Variable {
  const annotation = textOf(parameter.attributes, 'annotation') ?? '';
  const pattern =
    /^_(?:In_reads|Out_writes|Inout_updates)(_bytes)?(?:_to|_all)?_(?:opt_)?\( ?\*?(\w+) ?(?:, ?\*?(\w+) ?)?\)$/;
  const [, inBytes, size, length] = pattern.exec(annotation) ?? [];
  const { type } = parameter;
  const isVoid = type.kind === 'pointer' && type.target.kind === 'base' && /^(void|u8|char)$/.test(type.target.name);
  if (size === undefined || (inBytes !== undefined && !isVoid)) return parameter;
  // No compiler checks SAL against the type, and the SDK has it on an object and on an LPARAM.
  const shape = shapes.shapeOf(type);
  if ((shape.kind === 'value' && isInteger(shape.type)) || (shape.kind === 'pointer' && shape.target.kind === 'object'))
    return parameter;
  return adding(parameter, { size_is: [size], ...(length !== undefined && { length_is: [length] }) });
}

/** Attributes that the parameter already has are kept. */
function adding(parameter: Variable, attributes: Readonly<Record<string, readonly string[]>>): Variable {
  const { at } = parameter;
  const added = Object.entries(attributes).map(([name, texts]): [string, Attribute] => {
    const values = texts.map((text) =>
      text === '' ? [] : [makeToken(/^\d/.test(text) ? 'number' : 'name', text, at)],
    );
    return [name, { at, values }];
  });
  return { ...parameter, attributes: mergeAttributes(new Map(added), parameter.attributes) };
}
