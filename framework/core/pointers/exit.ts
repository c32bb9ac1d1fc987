// Letting go of other processes' objects as the program exits, without waiting for a server that is stuck.
import { isMainThread } from '../../ground/host/thread.js';
import { readAddress } from '../../ground/memory/access.js';
import { withScratch } from '../../ground/memory/allocation.js';
import { rawFunction, systemFunctionAddress } from '../../ground/memory/raw-call.js';
import { behaviourOf } from './behaviour.js';
import type { Cell } from './cell.js';
import { isProxy } from './unknown.js';

const CreateTimerQueueTimer = rawFunction('kernel32', 'CreateTimerQueueTimer');
const DeleteTimerQueueTimer = rawFunction('kernel32', 'DeleteTimerQueueTimer');

/** How long one server may take to answer, and how long where an unfinished call shows that one is stuck already. */
const LIMIT_MS = 3000;
const SUSPICIOUS_LIMIT_MS = 1000;

/** Ends the process from another thread unless the result is disposed in time. A worker's exit is not the program's. */
export function exitUnlessAnswered(limitMs = LIMIT_MS): Disposable | undefined {
  if (!isMainThread()) return undefined;
  // A timer passes its parameter to its callback, which here is the exit code to ExitProcess.
  const [exit, code] = [systemFunctionAddress('kernel32', 'ExitProcess'), Number(process.exitCode ?? 0) >>> 0];
  const timer = withScratch(
    8,
    (result) => CreateTimerQueueTimer(result, 0, exit, code, limitMs, 0, 0) && readAddress(result),
  );
  return timer === 0 ? undefined : { [Symbol.dispose]: () => void DeleteTimerQueueTimer(0, timer, 0) };
}

function isInProcess({ address, kind }: Cell): boolean {
  return !behaviourOf(kind.type, 'mustNotBeAsked')?.() && !isProxy(address);
}

/** Releases the objects in this process first, however long they take, since they may have work to save. */
export function releaseAtExit(cells: readonly Cell[]): void {
  const ending = 'it was released when the thread began to exit';
  const hasUnfinishedCalls = cells.some(({ calls }) => calls > 0);
  const limitMs = hasUnfinishedCalls ? SUSPICIOUS_LIMIT_MS : LIMIT_MS;
  for (const cell of cells) if (cell.address !== 0 && isInProcess(cell)) cell.dispose(ending);
  for (const cell of cells) {
    using _limit = cell.address === 0 ? undefined : exitUnlessAnswered(limitMs);
    cell.dispose(ending);
  }
  // The host releases what those calls hold as it leaves the apartment, which is all that is left to do.
  if (hasUnfinishedCalls) exitUnlessAnswered(limitMs);
}
