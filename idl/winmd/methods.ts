import {
  keyOf,
  type MethodDescription,
  type ParameterDescription,
  type Passing,
} from '../../framework/features/winrt/projection/description.js';
import { UniqueNames } from '../unique-names.js';
import { type Attributes, deprecationIn, named } from './attributes.js';
import type { MetadataFile } from './metadata-file.js';
import { SignatureReader, type SignatureType } from './signatures.js';

const SPECIAL_NAME = 0x800;
const OUT = 0x2;
const ACCESSOR = /^(get|put|add|remove)_(?=[\p{L}_])/u;
const PARTNERS: Readonly<Record<string, string | undefined>> = { get: 'put', put: 'get' };

/** What pointers, classes and the language itself have taken. */
const TAKEN = new Set(
  'cast tryCast then catch finally from of new name length prototype constructor __proto__'.split(' '),
);

export function memberName(name: string): string {
  return TAKEN.has(name) ? `${name}_` : name;
}

function passingOf({ isArray, isByReference }: SignatureType, isOutput: boolean): Passing | undefined {
  if (isArray) return !isOutput ? 'passArray' : isByReference ? 'receiveArray' : 'fillArray';
  return isOutput ? 'out' : isByReference ? 'constReference' : undefined;
}

function unusedName(wanted: string, earlier: readonly ParameterDescription[]): string {
  const isTaken = wanted === '__proto__' || (earlier.length > 0 && earlier.some((own) => own[0] === wanted));
  return isTaken ? unusedName(`${wanted}_`, earlier) : wanted;
}

function readParameters(
  file: MetadataFile,
  row: number,
  arity: number,
): Pick<MethodDescription, 'parameters' | 'result'> {
  const { MethodDef, Param } = file.tables;
  const signature = new SignatureReader(file, arity).method(MethodDef.get(row, 'signature'));
  const { first, end } = MethodDef.owned(row, 'parameters', Param);
  // The result may have a row too, which comes first.
  const start = end - signature.parameters.length;
  if (start !== first && start !== first + 1) throw file.corrupt("a method's parameters differ from its signature");

  const parameters: ParameterDescription[] = [];
  for (let own = start; own < end; own++) {
    const parameter = signature.parameters[own - start];
    const name = unusedName(file.simpleName(Param.get(own, 'name')), parameters);
    const passing = passingOf(parameter, (Param.get(own, 'flags') & OUT) !== 0);
    parameters.push(passing ? [name, parameter.type, passing] : [name, parameter.type]);
  }
  const { result } = signature;
  return {
    parameters: parameters.length > 0 ? parameters : undefined,
    result: result && [unusedName('result', parameters), result.type, result.isArray ? 'receiveArray' : 'out'],
  };
}

function fitsRole(role: string, { parameters = [], result }: Partial<MethodDescription>): boolean {
  if (role === 'get') return parameters.length === 0 && result !== undefined;
  const takesOne = parameters.length === 1 && [undefined, 'passArray', 'constReference'].includes(parameters[0][2]);
  return takesOne && (result !== undefined) === (role === 'add');
}

/** The slots of an interface or a delegate. */
export function readMethods(
  file: MetadataFile,
  attributes: Attributes,
  typeRow: number,
  arity: number,
): MethodDescription[] {
  const { TypeDef, MethodDef } = file.tables;
  const methods: MethodDescription[] = [];
  const keys = new UniqueNames();
  /** The role that each property or event's member has had so far, or `both`. */
  const accessors = new Map<string, string>();
  const { first, end } = TypeDef.owned(typeRow, 'methods', MethodDef);
  for (let row = first; row < end; row++) {
    const isSpecial = (MethodDef.get(row, 'flags') & SPECIAL_NAME) !== 0;
    if (isSpecial && file.text(MethodDef.get(row, 'name')) === '.ctor') continue;
    const written = file.simpleName(MethodDef.get(row, 'name'));
    const own = attributes.of('MethodDef', row);
    const signature = readParameters(file, row, arity);
    const prefix = isSpecial ? ACCESSOR.exec(written)?.[1] : undefined;
    const role = prefix && fitsRole(prefix, signature) ? (prefix as MethodDescription['role']) : undefined;
    const name = memberName(role ? written.slice(role.length + 1) : written);

    let key: string | undefined;
    if (role) {
      const member = keyOf({ name, role });
      const earlier = accessors.get(member);
      if (earlier === undefined ? keys.claim(member) !== member : earlier !== PARTNERS[role]) {
        throw file.corrupt(`an interface has two members named ${member}`);
      }
      accessors.set(member, earlier === undefined ? role : 'both');
    } else {
      const overload = named(own, 'Overload')?.text();
      key = keys.claim(overload && /^[A-Za-z_]\w*$/.test(overload) ? memberName(overload) : name);
    }
    methods.push({
      name,
      key: key === name ? undefined : key,
      role,
      parameters: signature.parameters,
      result: signature.result,
      isDefault: named(own, 'DefaultOverload') && true,
      deprecated: deprecationIn(own),
    });
  }
  return methods;
}
