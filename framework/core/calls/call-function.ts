import type { AnyParameter } from '../../ground/declarations/com-type.js';
import type { ArgumentsOf, ResultDeclaration, ResultOf } from '../../ground/declarations/signature-types.js';
import { describeSignature } from '../../ground/declarations/signature.js';
import { ComError } from '../../ground/errors/com-error.js';
import { Outgoing } from '../../ground/host/frame.js';
import { host } from '../../ground/host/host.js';
import { systemFunctionAddress } from '../../ground/memory/raw-call.js';
import { call, Code } from '../code/code.js';
import { compileOutgoing, type Judge } from './outgoing.js';
import { type Plan, planSignature } from './plan.js';

export type CompiledFunction = (...values: unknown[]) => unknown;

// A function has no ISupportErrorInfo to vouch for the thread's error information, so that is not read.
function failureIn(member: string, hresult: number): ComError {
  return new ComError(hresult, undefined, { member });
}

/** A plain function of any signature. With `hasStatus`, the result is an object that has what the judge gives. */
export function compileFunction(plan: Plan, address: number, judge?: Judge, hasStatus?: boolean): CompiledFunction {
  host();
  const { member } = plan;
  const failure = (hresult: Code): Code => call(failureIn, member, hresult);
  return compileOutgoing(plan, { slot: Outgoing.FUNCTION, address, member, failure, judge, hasStatus });
}

/** An export of a system DLL that tscom itself needs, declared as a method is. Nothing happens until it is called. */
export function systemFunction<
  const List extends readonly AnyParameter[],
  Result extends ResultDeclaration | undefined = undefined,
  SuccessCodes extends boolean = false,
>(
  library: string,
  name: string,
  parameters: List,
  result?: Result,
  options: { readonly successCodes?: SuccessCodes; readonly judge?: Judge } = {},
): (...values: ArgumentsOf<List, 'wide'>) => ResultOf<List, Result, SuccessCodes, 'narrow'> {
  let compiled: CompiledFunction | undefined;
  return (...values) => {
    compiled ??= compileFunction(
      planSignature(name, describeSignature(parameters, result, options.successCodes), false),
      systemFunctionAddress(library, name),
      options.judge,
    );
    return compiled(...values) as ResultOf<List, Result, SuccessCodes, 'narrow'>;
  };
}
