import {
  MAX_PARAMETERS,
  type MethodModel,
  ownsResources,
  type ParameterModel,
  problemInSignature,
  type SignatureModel,
} from '../../framework/model/index.js';
import { gapFor, type SourceMethod } from '../bindings/member-keys.js';
import { type Attributes, type Method, NO_ATTRIBUTES, type Variable } from '../syntax/ast.js';
import { mergeAttributes, textOf } from '../syntax/attributes.js';
import { UnknownConstant } from '../syntax/expression.js';
import { withConventions } from './conventions.js';
import { withImpliedCounts } from './counts.js';
import { membersOf, siblingFinder } from './members.js';
import { compact, hasNote, integerOf, modelName, noteText } from './notes.js';
import { type Call, lowerParameters } from './parameters.js';
import { about, attempt, type Cause, orThrow, Unsupported } from './unsupported.js';
import { typeOf, withNullableNotes } from './value-types.js';

/** What is known of the interface that a method belongs to. */
export interface Owner extends Omit<Call, 'isGetter'> {
  /** Its name in the source. */
  readonly name: string;
  readonly isDispatch: boolean;
  /** Whether a method of this signature is known to return success codes other than S_OK. */
  keepsSuccessCodes(method: SourceMethod): boolean;
}

export interface LoweredMethod {
  readonly method: SourceMethod;
  readonly attributes: Attributes;
  readonly cause?: Cause;
}

/** Lowers a method, or makes it a gap. `remote` is its `[call_as]` twin, which takes no slot. */
export function lowerMethod(source: Method, remote: Method | undefined, owner: Owner): LoweredMethod {
  const { attributes } = source;
  const id = attempt(() => dispidOf(attributes, owner));
  const identity = { ...kindAndName(source), dispid: id instanceof Unsupported ? undefined : id };
  const details = { hidden: attributes.has('hidden'), help: textOf(attributes, 'helpstring') };
  const noted = noteText(attributes, 'gap');
  const signature = attempt(() => {
    if (noted !== undefined) throw new Unsupported('other', noted);
    // A call through the slot needs no DISPID.
    if (owner.isDispatch) orThrow(id);
    return orMissingLibrary(owner, () => lowerSignature(source, remote, identity, owner));
  });
  if (signature instanceof Unsupported) {
    return {
      method: compact({ ...gapFor(identity, signature.reason), ...details }),
      attributes,
      cause: signature.cause,
    };
  }
  const last = signature.parameters.findLast(({ retval }) => !retval)?.type;
  const list = last?.kind === 'pointer' ? last.target : last;
  const vararg = attributes.has('vararg') && list?.kind === 'safeArray' && list.element.kind === 'variant';
  return { method: compact({ ...identity, ...signature, vararg, ...details }), attributes };
}

function dispidOf(attributes: Attributes, owner: Owner): number | undefined {
  const id = attributes.get('id');
  const value =
    id && orMissingLibrary(owner, () => integerOf(id.values[0] ?? [], id, owner.lowering.scope, owner.namespace));
  return value === undefined ? undefined : Number(BigInt.asIntN(32, value));
}

/** An unknown constant is no fault in the IDL if it may come from a library that was not read. */
function orMissingLibrary<T>({ lowering: { scope } }: Owner, lower: () => T): T {
  try {
    return lower();
  } catch (error) {
    if (!(error instanceof UnknownConstant) || scope.missingLibraries.length === 0) throw error;
    throw new Unsupported('type not defined', scope.whyUndefined(error.constant));
  }
}

function kindAndName({ name: written, attributes, parameters }: Method): Pick<MethodModel, 'kind' | 'name'> {
  const name = modelName(written, attributes);
  if (attributes.has('propget')) return { kind: 'get', name };
  if (attributes.has('eventadd')) return { kind: 'method', name: `add_${name}` };
  if (attributes.has('eventremove')) return { kind: 'method', name: `remove_${name}` };
  const kind = attributes.has('propput') ? 'put' : attributes.has('propputref') ? 'putRef' : 'method';
  const hasValue = parameters.some((parameter) => !parameter.attributes.has('retval'));
  return kind === 'method' || hasValue ? { kind, name } : { kind: 'method', name: `${kind.toLowerCase()}_${name}` };
}

function lowerSignature(
  source: Method,
  remote: Method | undefined,
  identity: Pick<MethodModel, 'kind' | 'name'>,
  owner: Owner,
): SignatureModel {
  const { lowering, exact, isDispatch } = owner;
  const { attributes } = source;
  if (source.parameters.length > MAX_PARAMETERS)
    throw new Unsupported('other', `it has more than ${MAX_PARAMETERS} parameters`);
  if (source.parameters.at(-1)?.attributes.has('ellipsis')) {
    throw new Unsupported('other', "it ends in '...', so nothing says what its arguments are");
  }
  // Invoke carries the locale beside the arguments, not among them.
  const variables = source.parameters.filter((parameter) => !isDispatch || !parameter.attributes.has('lcid'));
  const completed = exact
    ? variables
    : withConventions(
        source.name,
        owner.namespace !== '',
        variables.map((one) => withRemoteFacts(one, remote, variables)),
        lowering.shapes,
      );
  const members = membersOf(
    lowering,
    `${owner.name}.${source.name}`,
    completed,
    (variable, index) =>
      variable.name ??
      (variable.attributes.has('retval') ? 'result' : variables.length === 1 ? 'value' : `value${index + 1}`),
  );
  const returnShape = lowering.shapes.shapeOf(source.returns);
  const isStatus = returnShape.kind === 'value' && returnShape.type.kind === 'hresult';
  const isData = exact && source.returns.kind === 'named' && source.returns.name === 'SCODE';
  // A twin that takes a CLEANLOCALSTORAGE has its own way to free what the method gives out.
  const freesLocally = remote?.parameters.some(
    ({ type }) => type.kind === 'pointer' && type.target.kind === 'named' && type.target.name === 'CLEANLOCALSTORAGE',
  );
  const isMarshaled = (remote !== undefined && !freesLocally) || (owner.isMarshaled && !attributes.has('local'));
  const isGetter = identity.kind === 'get' && isStatus;
  let parameters = lowerParameters(members, { ...owner, isMarshaled, isGetter });

  const freed = parameters.find(
    ({ type, direction }) =>
      direction !== 'out' && (type.kind === 'pointer' || 'fields' in type) && ownsResources(type),
  );
  if (
    !exact &&
    !(isMarshaled && remote === undefined) &&
    /^(Free|Release)[A-Z]/.test(source.name) &&
    freed !== undefined
  ) {
    throw new Unsupported('allocator not stated', `it may free '${freed.name}', of which tscom can pass only a copy`);
  }

  let returns: SignatureModel['returns'];
  if (returnShape.kind === 'void') returns = 'void';
  else if (!isStatus || isData) {
    const site = { ...owner, attributes, isField: false, sibling: siblingFinder(members), mayBeArray: undefined };
    returns = about('the return value', () => withNullableNotes(typeOf(returnShape, site), attributes));
    if (returnShape.kind === 'pointer' && returns.kind !== 'address' && !isDispatch && !exact) {
      throw new Unsupported('allocator not stated', 'it returns a pointer, and nothing says who owns what it leads to');
    }
  }
  if (isDispatch && returns !== undefined && !hasNote(attributes, 'returns')) {
    const name = modelName(noteText(attributes, 'result') ?? 'result', NO_ATTRIBUTES);
    if (returns !== 'void') parameters = [...parameters, { name, type: returns, direction: 'out', retval: true }];
    returns = undefined;
  }

  if (!exact) parameters = withImpliedCounts(parameters);
  const isKnown = !exact && owner.keepsSuccessCodes({ ...identity, parameters, returns });
  const successCodes = returns === undefined && (isKnown || hasNote(attributes, 'successCodes'));
  if (!exact) parameters = withReadableOutputs(parameters, successCodes, returns);
  const signature = compact<SignatureModel>({ parameters, returns, successCodes });
  const problem = problemInSignature(signature);
  if (problem !== undefined) throw new Unsupported('other', problem);
  return signature;
}

/** A `[local]` method often leaves its sizes to its twin, where the parameter has the same name or place. */
function withRemoteFacts(parameter: Variable, remote: Method | undefined, all: readonly Variable[]): Variable {
  const twin = remote?.parameters.find(({ name }) => name === parameter.name);
  if (twin === undefined || remote === undefined) return parameter;
  const isShared = (text: string): boolean =>
    all.some(({ name }) => name === text) || !remote.parameters.some(({ name }) => name === text);
  const facts = [...twin.attributes].filter(
    ([name, { values }]) =>
      /^(size_is|length_is|iid_is|unique)$/.test(name) && values.flat().every(({ text }) => isShared(text)),
  );
  return { ...parameter, attributes: mergeAttributes(new Map(facts), parameter.attributes) };
}

/** A lone retval needs no name, and no output may take the name of the return value. */
export function withReadableOutputs(
  parameters: readonly ParameterModel[],
  successCodes: boolean,
  returns: SignatureModel['returns'],
): ParameterModel[] {
  const outputs = parameters.filter(({ direction, implied }) => direction !== 'in' && !implied);
  const isFree = (name: string): boolean => !parameters.some((other) => other.name === name);
  const isNamedByAnother = (name: string): boolean => parameters.some(({ type }) => Object.values(type).includes(name));
  const reserved = successCodes ? 'hresult' : typeof returns === 'object' ? 'result' : undefined;
  return parameters.map((parameter) => {
    const { name, retval } = parameter;
    if (!outputs.includes(parameter) || isNamedByAnother(name)) return parameter;
    if (name === reserved) return { ...parameter, name: `${name}Value` };
    const isAlone = outputs.length === 1 && reserved === undefined;
    return retval && isAlone && isFree('result') ? { ...parameter, name: 'result' } : parameter;
  });
}
