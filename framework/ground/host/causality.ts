// While a caller on another thread waits for a promise, the callbacks that its call gave rise to run in its chain of
// calls. See native-host/addon/apartment/causality.h.
import type { AsyncHook } from 'node:async_hooks';
import { loadBuiltIn } from '../../model/built-in.js';
import type { Host } from './binding.js';

let host: Host;
let hook: AsyncHook | undefined;
/** The partner that the running code works for, or 0. */
let current = 0;
/** Hooks slow every promise, so they are on only while this has a partner. */
const waiting = new Set<number>();
const partnerOfResource = new WeakMap<object, number>();
const entered: { readonly asyncId: number; readonly outer: number }[] = [];

export function connectCausality(running: Host): void {
  host = running;
}

function returnTo(outer: number): void {
  if (!host.isPartnerWaiting(current)) waiting.delete(current);
  current = outer;
  if (waiting.size === 0 && entered.length === 0) hook?.disable();
}

function makeHook(): AsyncHook {
  const { createHook, executionAsyncResource } = loadBuiltIn('node:async_hooks');
  return createHook({
    init(_asyncId, _type, _trigger, resource) {
      if (current !== 0) partnerOfResource.set(resource, current);
    },
    before(asyncId) {
      const partner = partnerOfResource.get(executionAsyncResource());
      if (partner === undefined || !host.joinChainOf(partner)) return;
      entered.push({ asyncId, outer: current });
      current = partner;
    },
    after(asyncId) {
      if (entered.at(-1)?.asyncId !== asyncId) return;
      host.leaveChain();
      returnTo(entered.pop()!.outer);
    },
  });
}

/** Runs the first part of a call that has come from another thread, whose chain the host has joined. */
export function workFor(partner: number, canWait: boolean, start: () => boolean): void {
  const outer = current;
  current = partner;
  if (canWait) {
    waiting.add(partner);
    (hook ??= makeHook()).enable();
  }
  let isPending = false;
  try {
    isPending = start();
  } finally {
    if (!isPending) waiting.delete(partner);
    returnTo(outer);
  }
}

/**
 * Starts an awaited call. It belongs to a caller's chain only if that caller is still waiting at the end of this turn:
 * otherwise the callee would take it for a callback that it is blocked on, and refuse to run an async method.
 */
export function startInOwnTime(start: () => void): void {
  if (current === 0) start();
  else setImmediate(start);
}
