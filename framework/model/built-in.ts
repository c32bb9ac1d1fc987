import { createRequire } from 'node:module';

interface BuiltIns {
  'node:async_hooks': typeof import('node:async_hooks');
  'node:crypto': typeof import('node:crypto');
  'node:os': typeof import('node:os');
  'node:worker_threads': typeof import('node:worker_threads');
  'node:zlib': typeof import('node:zlib');
}

/** One of Node's modules that few programs need. To import it would slow every import of tscom. */
export function loadBuiltIn<Name extends keyof BuiltIns>(name: Name): BuiltIns[Name] {
  return createRequire(process.execPath)(name) as BuiltIns[Name];
}
