import { keepAlive } from '../../core/apartments/keep-alive.js';
import { retain } from '../../core/objects/raw.js';
import { requireCell } from '../../core/pointers/cell.js';
import { outsideScopes } from '../../core/pointers/scope.js';
import { systemInterface } from '../../ground/declarations/com-interface.js';
import type { ComPointer } from '../../ground/declarations/com-ptr.js';
import { defineType } from '../../ground/declarations/com-type.js';
import {
  IInspectable,
  type InterfaceType,
  IUnknown,
  modelOf,
  resolveReference,
} from '../../ground/declarations/interface-type.js';
import { method, property } from '../../ground/declarations/members.js';
import { ComError } from '../../ground/errors/com-error.js';
import { HResult, isFailure } from '../../ground/errors/hresult.js';
import { checkOptions, checkSignal } from '../../ground/errors/options.js';
import { describeValue } from '../../ground/errors/value-error.js';
import { allMethodsOf, type InterfaceModel, NULL_GUID, type TypeModel } from '../../model/index.js';
import { coclass } from '../classes/coclass.js';
import { t } from '../values/t.js';

export const Status = { started: 0, completed: 1, canceled: 2, failed: 3 } as const;

@systemInterface('00000036-0000-0000-c000-000000000046')
abstract class IAsyncInfo extends IInspectable {
  @property(t.u32, { readonly: true }) readonly Id!: number;
  @property(t.i32, { readonly: true }) readonly Status!: number;
  @property(t.hresult, { readonly: true }) readonly ErrorCode!: number;
  @method() Cancel!: () => void;
}

/** `IAsyncOperation`, `IAsyncAction`, or either one with progress. */
export interface AsyncOperation<Result, Progress = never> extends ComPointer {
  Completed: unknown;
  readonly Progress?: { Invoke(operation: never, progress: Progress): unknown } | null;
  GetResults: () => Result;
}

export interface OperationOptions<Progress> {
  /** Cancels the operation. */
  readonly signal?: AbortSignal;
  /** Receives each report of an operation with progress. */
  readonly onProgress?: (progress: Progress) => void;
}

type HandlerClass = new (receive: (value: never) => void) => object;

const handlerClasses = new WeakMap<InterfaceType, HandlerClass>();

// The handler is agile, as WinRT expects, and takes its operation as a bare address, which needs no marshaling.
function declareHandler(delegate: InterfaceType, value: TypeModel): HandlerClass {
  const { iid } = modelOf(delegate);
  const name = modelOf(delegate).name.replace(/<.*/, '');
  @systemInterface(iid, { name })
  abstract class IHandler extends IUnknown {
    @method([t.address('operation'), defineType<never>(value)('value')])
    Invoke!: (operation: bigint, value: never) => void;
  }
  @coclass(NULL_GUID, { name, implements: [IHandler], agile: true })
  class Handler {
    constructor(private readonly receive: (value: never) => void) {}
    Invoke(_operation: bigint, value: never): void {
      this.receive(value);
    }
  }
  return Handler;
}

function handlerClassOf(model: InterfaceModel, property: 'Completed' | 'Progress'): HandlerClass | undefined {
  const delegate = allMethodsOf(model).find(({ key, kind }) => key === property && kind === 'put')?.parameters[0].type;
  if (delegate?.kind !== 'interface') return undefined;
  const type = resolveReference(delegate);
  const value = property === 'Completed' ? t.i32.model : modelOf(type).methods.at(0)?.parameters.at(1)?.type;
  if (value && !handlerClasses.has(type)) handlerClasses.set(type, declareHandler(type, value));
  return handlerClasses.get(type);
}

/** The code is the operation's own. Only `GetResults`, which fails with it, gives the text. */
function failureOf(operation: AsyncOperation<unknown, unknown>, code: number, member: string): ComError {
  try {
    operation.GetResults();
  } catch (error) {
    if (error instanceof ComError && error.hresult === code) return new ComError(code, error.description, { member });
  }
  return new ComError(isFailure(code) ? code : HResult.E_FAIL, undefined, { member });
}

async function settle<Result, Progress>(
  operation: AsyncOperation<Result, Progress>,
  { signal, onProgress }: OperationOptions<Progress>,
): Promise<Result> {
  const model = modelOf(requireCell(operation, 'toPromise').type);
  const member = model.name;
  const Completion = allMethodsOf(model).some(({ key }) => key === 'GetResults') && handlerClassOf(model, 'Completed');
  if (!Completion) {
    throw new TypeError(`toPromise needs an IAsyncOperation or an IAsyncAction, and ${member} is neither`);
  }
  const Report = onProgress && handlerClassOf(model, 'Progress');
  if (onProgress && !Report) throw new TypeError(`toPromise: onProgress was given, but ${member} reports no progress`);

  using own = retain(operation);
  using info = outsideScopes(() => own.cast(IAsyncInfo));
  using _running = keepAlive();
  const cancel = (): void => {
    try {
      info.Cancel();
    } catch {
      // It is past cancelling, and its own outcome is on the way.
    }
  };

  if (Report) (own as { Progress?: unknown }).Progress = new Report(onProgress);
  const finished = new Promise<number>((done) => (own.Completed = new Completion(done)));
  if (signal?.aborted) cancel();
  signal?.addEventListener('abort', cancel);
  const status = await finished.finally(() => signal?.removeEventListener('abort', cancel));

  if (status === Status.completed) return own.GetResults();
  if (status !== Status.canceled) throw failureOf(own, info.ErrorCode, member);
  signal?.throwIfAborted();
  throw new ComError(HResult.ERROR_CANCELLED, undefined, { member });
}

/** An operation takes one handler, so all who await it share one promise. */
const promises = new WeakMap<object, Promise<unknown>>();

/**
 * The result of a WinRT operation, which is kept alive meanwhile, as the program is. One that can itself be awaited is
 * disposed when it settles.
 */
export async function toPromise<Result, Progress = never>(
  operation: AsyncOperation<Result, Progress>,
  options: OperationOptions<Progress> = {},
): Promise<Result> {
  checkOptions('toPromise', options, { signal: true, onProgress: true });
  const { signal, onProgress } = options;
  checkSignal('toPromise', signal);
  if (onProgress !== undefined && typeof onProgress !== 'function') {
    throw new TypeError(`toPromise: onProgress must be a function, but is ${describeValue(onProgress)}`);
  }
  const cell = requireCell(operation, 'toPromise');
  if (!('then' in operation)) return settle(operation, options);
  let promise = promises.get(operation) as Promise<Result> | undefined;
  if (promise && (signal ?? onProgress)) {
    throw new TypeError('toPromise: the operation has been awaited already, so it is too late for options');
  }
  const ending = 'it has been awaited; to use it after that, store retain(operation)';
  promises.set(operation, (promise ??= settle(operation, options).finally(() => cell.dispose(ending))));
  return promise;
}
