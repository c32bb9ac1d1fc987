import { loadBuiltIn } from '../../model/built-in.js';

export function isMainThread(): boolean {
  return loadBuiltIn('node:worker_threads').isMainThread;
}
