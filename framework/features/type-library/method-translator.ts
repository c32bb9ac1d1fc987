// From the functions of a library to the methods of the model.
import { compact } from '../../ground/declarations/declaration-error.js';
import {
  type Direction,
  isIdentifier,
  isInteger,
  type MethodModel,
  type ParameterModel,
  problemInSignature,
  type TypeModel,
} from '../../model/index.js';
import { defaultFrom } from './defaults.js';
import {
  type FunctionEntry,
  MemberFlag,
  type ParameterEntry,
  ParameterFlag,
  type TypeEntry,
  TypeFlag,
  type VariableEntry,
  VariableFlag,
  Vt,
} from './entries.js';
import { defaultKeyOf, fallbackNameOf } from './naming.js';
import { helpFrom, type MethodNotes, type ParameterNotes, valueFromNote } from './notes.js';
import { type TypeTranslator, Untranslatable } from './type-translator.js';

const COUNT_NAME =
  /^(p?c(b|ch|elt|nt|[A-Z])|n(?!\w*(I[dD]|[oO]pt|Flags)$)[A-Z]|n$)|[Cc]ount|[Ss]ize|[Ll]en|[Nn]um|[Mm]ax/;
const GAP_PREFIXES = { method: '', get: 'get_', put: 'put_', putRef: 'putref_' } as const;

/** A property of a dispinterface, as the functions that reach it. */
export function accessorsOf({ name, memberId, type, flags, help }: VariableEntry): FunctionEntry[] {
  const shared = { name, memberId, help, flags: flags & VariableFlag.hidden ? MemberFlag.hidden : 0 };
  const getter: FunctionEntry = { ...shared, kind: 'get', parameters: [], returns: type };
  const parameters = [{ name: '', type, flags: ParameterFlag.in }];
  if (flags & VariableFlag.readonly) return [getter];
  return [getter, { ...shared, kind: 'put', parameters, returns: { vt: Vt.void } }];
}

/** Whether a pointer parameter may lead to more than one value. `hasCount` says that the method takes a count. */
function mayBeBuffer(parameter: ParameterModel, hasCount: boolean, isAutomation: boolean): boolean {
  const { name, type, direction, retval } = parameter;
  const pointee = direction !== 'in' ? type : type.kind === 'pointer' ? type.target : undefined;
  if (pointee === undefined) return false;
  if (pointee.kind === 'pointer') return true;
  if (retval || (direction !== 'in' && isInteger(type) && COUNT_NAME.test(name))) return false;
  // Text and bytes turn up as pointers even in interfaces that claim to be for automation.
  const isText = ['i8', 'u8', 'u16'].includes(pointee.kind);
  return isAutomation ? isText && (hasCount || direction === 'in') : isText || pointee.kind === 'i16' || hasCount;
}

/** A library drops `size_is` and `call_as`, and a call that supplied room for one element of many would overrun it. */
function requireSingleValues(name: string, parameters: readonly ParameterModel[], isAutomation: boolean): void {
  if (!isAutomation && /^Remote[A-Z]/.test(name)) {
    throw new Untranslatable('the library shows only the form that is marshaled');
  }
  const hasCount = parameters.some(
    (one) => one.direction !== 'out' && isInteger(one.type) && COUNT_NAME.test(one.name),
  );
  const buffer = parameters.find((parameter) => mayBeBuffer(parameter, hasCount, isAutomation));
  if (buffer) throw new Untranslatable(`the library does not say how many elements '${buffer.name}' has`);
}

/** Translates the functions of one interface. */
export class MethodTranslator {
  readonly #isDispatch: boolean;

  /** `isExact` says that tscom wrote the interface, so that nothing is to be inferred. */
  constructor(
    private readonly owner: TypeEntry,
    private readonly types: TypeTranslator,
    private readonly isExact: boolean,
  ) {
    this.#isDispatch = owner.kind === 'dispatch';
  }

  /** A method with its DISPID and no slot. One that cannot be called safely is a gap. */
  translate(member: FunctionEntry, notes: MethodNotes = {}): MethodModel {
    const name = notes.name ?? member.name;
    const dispid = notes.dispid ?? member.memberId;
    const help = helpFrom(notes, member.help);
    if (notes.gap !== undefined) {
      const { key = name, gap: reason, hidden } = notes;
      return compact<MethodModel>({ kind: 'gap', name, key, parameters: [], dispid, hidden, help, reason });
    }
    try {
      const { kind } = member;
      const { accessor, successCodes } = notes;
      const key = notes.key ?? defaultKeyOf({ kind, name, accessor });
      if (member.fault) throw new Untranslatable(member.fault);
      if (!isIdentifier(name)) throw new Untranslatable('its name is not an identifier');
      const signature = { ...this.#signature(member, notes), successCodes };
      const problem = problemInSignature(signature);
      if (problem) throw new Untranslatable(problem);
      const hidden = (member.flags & MemberFlag.hidden) !== 0;
      const vararg = member.vararg && collectsArguments(signature.parameters);
      return compact<MethodModel>({ kind, name, key, ...signature, accessor, dispid, vararg, hidden, help });
    } catch (error) {
      if (!(error instanceof Untranslatable)) throw error;
      const gapName = GAP_PREFIXES[member.kind] + (isIdentifier(name) ? name : `Member${dispid >>> 0}`);
      return { kind: 'gap', name: gapName, key: gapName, parameters: [], dispid, reason: error.message };
    }
  }

  #signature(member: FunctionEntry, notes: MethodNotes): Pick<MethodModel, 'parameters' | 'returns'> {
    const { vt } = this.types.resolve(member.returns);
    const hasValue = vt !== Vt.void && vt !== Vt.hresult;
    // IDispatch::Invoke passes the locale by itself.
    const listed = member.parameters.filter(({ flags }) => !(this.#isDispatch && flags & ParameterFlag.lcid));
    if (this.#isDispatch && hasValue && notes.returns === undefined) {
      const flags = ParameterFlag.out | ParameterFlag.retval;
      listed.push({ name: '', type: { vt: Vt.pointer, inner: member.returns }, flags });
    }
    const taken = new Set<string>();
    const parameters = listed.map((parameter, position) => {
      const noted = notes.parameters?.[position];
      const isResult = (parameter.flags & ParameterFlag.retval) !== 0;
      const stored = isIdentifier(parameter.name) ? parameter.name : undefined;
      let name = noted?.name ?? stored ?? fallbackNameOf(member.kind, position, listed.length, isResult);
      while (taken.has(name)) name += '_';
      taken.add(name);
      return this.#parameter(parameter, name, noted);
    });
    const isAutomation = (this.owner.flags & (TypeFlag.dual | TypeFlag.automation)) !== 0;
    if (!this.isExact && !this.#isDispatch) requireSingleValues(member.name, parameters, isAutomation);

    if (notes.returns !== undefined) {
      return {
        parameters,
        returns: notes.returns === 'void' ? 'void' : this.types.fromNote(this.owner, notes.returns),
      };
    }
    if (this.#isDispatch || vt === Vt.hresult) return { parameters };
    if (vt === Vt.void) return { parameters, returns: 'void' };
    const returns = this.types.typeOf(member.returns);
    if (!this.isExact && ['pointer', 'wstr', 'str'].includes(returns.kind)) {
      throw new Untranslatable('the library does not say who frees the result');
    }
    return { parameters, returns };
  }

  #parameter(parameter: ParameterEntry, name: string, notes: ParameterNotes = {}): ParameterModel {
    const { flags } = parameter;
    const direction = this.#direction(parameter);
    const type = notes.type ? this.types.fromNote(this.owner, notes.type) : this.#valueType(parameter, name, direction);
    const retval = direction === 'out' && (flags & ParameterFlag.retval) !== 0;
    if (flags & ParameterFlag.lcid && direction === 'in' && /^[iu]32$/.test(type.kind)) {
      const optional = notes.optional ?? !this.isExact;
      return compact<ParameterModel>({ name, type, direction, optional, locale: true });
    }
    const stored = parameter.defaultValue;
    const read = stored && direction !== 'out' ? defaultFrom(type, stored) : undefined;
    const defaultValue = notes.default ? valueFromNote(notes.default) : read;
    // What is left out travels as zero, which must not stand in for a default that the model cannot hold.
    const losesDefault = stored !== undefined && stored.value !== 0 && type.kind !== 'variant';
    const isOptional = (flags & ParameterFlag.optional) !== 0 && !retval && !losesDefault;
    const optional = notes.optional ?? (isOptional || defaultValue !== undefined);
    return compact<ParameterModel>({ name, type, direction, retval, optional, defaultValue, implied: notes.implied });
  }

  #direction({ flags, type }: ParameterEntry): Direction {
    // An array with no pointer to it can only be the caller's own, filled in place.
    const isSent = flags & ParameterFlag.in || this.types.resolve(type).vt === Vt.safeArray;
    if (flags & ParameterFlag.out) return isSent ? 'inOut' : 'out';
    // With no direction, automation passes a pointer by reference.
    const isReference = this.types.resolve(type).vt === Vt.pointer && !this.types.isObject(type);
    const isAutomation = this.#isDispatch || (this.owner.flags & TypeFlag.dual) !== 0;
    return !(flags & ParameterFlag.in) && isReference && isAutomation && this.types.typeOf(type).kind === 'pointer'
      ? 'inOut'
      : 'in';
  }

  #valueType(parameter: ParameterEntry, name: string, direction: Direction): TypeModel {
    const type = this.types.typeOf(parameter.type);
    if (direction === 'in' || type.kind === 'fixedArray') return type;
    if (type.kind === 'pointer') return type.target;
    if (type.kind === 'safeArray') return { ...type, inPlace: true };
    throw new Untranslatable(`the output '${name}' is a buffer whose size the library does not give`);
  }
}

function collectsArguments(parameters: readonly ParameterModel[]): boolean {
  const last = parameters.findLast(({ retval }) => !retval)?.type;
  const list = last?.kind === 'pointer' ? last.target : last;
  return list?.kind === 'safeArray' && list.element.kind === 'variant';
}
