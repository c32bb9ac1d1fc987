// Awaited calls that the caller stops waiting for.
import { ComError } from '../../ground/errors/com-error.js';
import { HResult } from '../../ground/errors/hresult.js';
import { checkOptions, checkSignal } from '../../ground/errors/options.js';
import { cellOf } from '../pointers/cell.js';

/** When to stop waiting for a call. The server is not told, and may still finish it. */
export interface AwaitOptions {
  /** Rejects the call with the signal's reason. */
  readonly signal?: AbortSignal;
  /** Rejects each call that takes longer than this with `ERROR_TIMEOUT`. */
  readonly timeoutMs?: number;
}

/** A timer cannot wait longer. */
const MAX_TIMEOUT_MS = 2 ** 31 - 1;

export function checkAwaitOptions(options: AwaitOptions): void {
  checkOptions('awaitable', options, { signal: true, timeoutMs: true });
  const { signal, timeoutMs = 0 } = options;
  checkSignal('awaitable', signal);
  if (!(typeof timeoutMs === 'number' && timeoutMs >= 0)) {
    throw new RangeError('awaitable: timeoutMs must be a number of milliseconds, 0 or more');
  }
}

/** A caller that may give up. */
export interface Wait {
  readonly timeoutMs: number;
  isAbandoned: boolean;
  /** What keeps the program running for its sake. */
  running?: Disposable;
}

/** That of the call which is starting now. A loan begins before its first `await`, so it finds this. */
let starting: Wait | undefined;

export function startingWait(): Wait | undefined {
  return starting;
}

function during<Result>(wait: Wait | undefined, start: () => Result): Result {
  const outer = starting;
  starting = wait;
  try {
    return start();
  } finally {
    starting = outer;
  }
}

/** Lets a call that is starting now make another later, which its caller can give up on too. */
export function underSameLimits<Value, Result>(
  start: (value: Value) => Promise<Result>,
): (value: Value) => Promise<Result> {
  const wait = starting;
  return (value) =>
    wait?.isAbandoned ? Promise.reject(new ComError(HResult.RPC_E_CALL_CANCELED)) : during(wait, () => start(value));
}

/** Releases the pointers in a result that came too late. */
function discard(value: unknown): void {
  const cell = cellOf(value);
  if (cell) cell.dispose();
  else if (Array.isArray(value) || value?.constructor === Object) Object.values(value as object).forEach(discard);
}

/** Runs `start`, which borrows a thread, and stops waiting for it as the options say. */
export async function callWithin<Result>(
  { signal, timeoutMs = Infinity }: AwaitOptions,
  member: string,
  start: () => Promise<Result>,
): Promise<Result> {
  signal?.throwIfAborted();
  if (!signal && timeoutMs > MAX_TIMEOUT_MS) return during(undefined, start);
  const wait: Wait = { timeoutMs, isAbandoned: false };
  const call = during(wait, start);
  return new Promise((resolve, reject) => {
    const giveUp = (reason: unknown): void => {
      stopWatching();
      wait.isAbandoned = true;
      wait.running?.[Symbol.dispose]();
      reject(reason);
    };
    const abort = (): void => giveUp(signal?.reason);
    const expire = (): void =>
      giveUp(new ComError(HResult.ERROR_TIMEOUT, `it did not answer in ${timeoutMs} ms`, { member }));
    const timer = timeoutMs > MAX_TIMEOUT_MS ? undefined : setTimeout(expire, timeoutMs);
    const stopWatching = (): void => {
      clearTimeout(timer);
      signal?.removeEventListener('abort', abort);
    };
    signal?.addEventListener('abort', abort);
    call.then((result) => (wait.isAbandoned ? discard(result) : resolve(result)), reject).finally(stopWatching);
    if (signal?.aborted) abort();
  });
}
