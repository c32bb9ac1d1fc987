import { addon, type Host } from './binding.js';
import { connectCausality } from './causality.js';
import { dispatch } from './dispatch.js';
import { BUSY_TIMEOUT, frame, frameI32, HAS_RELEASED, INCOMING_DEPTH, placeFrame } from './frame.js';
import { connectKoffi } from './koffi-bridge.js';
import { messageLoopOfThread } from './message-loop.js';
import { isMainThread } from './thread.js';

const DEFAULT_BUSY_TIMEOUT_MS = 30_000;

let opened: Host | undefined;
let shutDown = false;
let collector: (() => void) | undefined;
const shutdownHooks = new Set<() => void>();

frameI32[BUSY_TIMEOUT] = DEFAULT_BUSY_TIMEOUT_MS;

function shutDownHost(running: Host): void {
  for (const hook of [...shutdownHooks].reverse()) hook();
  shutDown = true;
  // COM cannot be uninitialised under a call that it is delivering, and a worker has a later chance.
  running.close(isMainThread() && frameI32[INCOMING_DEPTH] === 0);
}

// The program's own 'exit' listeners may still use COM, so this must come after all of them, whenever they were added.
function afterExitListeners(action: () => void): void {
  const emit = process.emit.bind(process) as (...values: unknown[]) => boolean;
  process.emit = ((...values: unknown[]): boolean => {
    if (values[0] !== 'exit') return emit(...values);
    try {
      return emit(...values);
    } finally {
      if (!shutDown && (process as { _exiting?: boolean })._exiting !== false) action();
    }
  }) as typeof process.emit;
}

/** Joins an apartment on this thread. */
export function openHost(multithreaded: boolean): Host {
  if (shutDown) throw new Error('COM has shut down on this thread, because it is exiting');
  const options = { frame, dispatcher: dispatch, collector: collectReleased, multithreaded };
  // V8 keeps so many properties in a hash table, unless they are a prototype's.
  const running = Object.create(addon().openHost({ ...options, messageLoop: messageLoopOfThread() })) as Host;
  placeFrame(running.frameAddress);
  connectKoffi(running);
  connectCausality(running);
  afterExitListeners(() => {
    shutDownHost(running);
    opened = undefined;
  });
  return (opened = running);
}

/** This thread's host. The first use makes the thread a single-threaded apartment. */
export function host(): Host {
  return opened ?? openHost(false);
}

export function isHostOpen(): boolean {
  return opened !== undefined;
}

/** Runs `hook` when the thread exits, while COM still works. Later hooks run first. It returns a way to cancel. */
export function onShutdown(hook: () => void): () => void {
  shutdownHooks.add(hook);
  return () => void shutdownHooks.delete(hook);
}

/** Sets the function that ends the objects whose last reference has gone. */
export function setCollector(collect: () => void): void {
  collector = collect;
}

/** Runs the final releases that are due. */
export function collectReleased(): void {
  if (frameI32[HAS_RELEASED] !== 0) collector?.();
}
