import { createRequire } from 'node:module';
import type * as WorkerThreads from 'node:worker_threads';

/** Node's module is loaded only now, since it would be a tenth of the time that importing tscom takes. */
export function isMainThread(): boolean {
  return (createRequire(process.execPath)('node:worker_threads') as typeof WorkerThreads).isMainThread;
}
