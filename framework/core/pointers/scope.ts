import { AsyncLocalStorage } from 'node:async_hooks';
import { types } from 'node:util';
import { frameI32, INCOMING_DEPTH } from '../../ground/host/frame.js';
import { type Cell, cellOf } from './cell.js';

interface Scope {
  readonly parent: Scope | undefined;
  /** Calls that COM makes into the program meanwhile are deeper, and what they make is theirs. */
  readonly incomingDepth: number;
  /** Absent once the scope has ended. */
  members: Set<Cell> | undefined;
}

/** Keys the pointer inside an object that stands for one, so that returning that object takes it out of a scope. */
export const innerPointer: unique symbol = Symbol('inner pointer');

/** Keys the function with which such an object makes its like for another pointer, as `retain` needs. */
export const standInFor: unique symbol = Symbol('stand in for');

let storage: AsyncLocalStorage<Scope | undefined> | undefined;
let openScopes = 0;

function add(scope: Scope | undefined, cell: Cell): void {
  while (scope && !scope.members) scope = scope.parent;
  const members = scope?.members;
  if (!scope || !members || frameI32[INCOMING_DEPTH] > scope.incomingDepth) return;
  members.add(cell);
  cell.onRelease(() => members.delete(cell));
}

/** Makes a new pointer a member of the current scope, if there is one. */
export function joinScope(cell: Cell): void {
  if (openScopes !== 0) add(storage?.getStore(), cell);
}

/** Runs `action` so that the pointers which it makes belong to no scope: for those that something else owns. */
export function outsideScopes<Result>(action: () => Result): Result {
  return storage && openScopes > 0 ? storage.run(undefined, action) : action();
}

/** The pointers in a result: itself, or those in its arrays and plain objects. */
function cellsIn(value: unknown, seen = new Set<unknown>()): Cell[] {
  if ((typeof value !== 'object' && typeof value !== 'function') || value === null || seen.has(value)) return [];
  seen.add(value);
  const cell = cellOf((value as { [innerPointer]?: unknown })[innerPointer] ?? value);
  if (cell) return [cell];
  const isPlain = Array.isArray(value) || Object.getPrototypeOf(value) === Object.prototype;
  return isPlain ? Object.values(value).flatMap((inner) => cellsIn(inner, seen)) : [];
}

function end(scope: Scope, result?: unknown): void {
  const members = scope.members ?? new Set();
  scope.members = undefined;
  try {
    for (const cell of cellsIn(result)) if (members.delete(cell)) add(scope.parent, cell);
  } finally {
    // Tracking costs every promise in the program a little, so it stops with the last scope.
    if (--openScopes === 0) storage?.disable();
    for (const cell of [...members].reverse()) {
      cell.dispose('its scope has ended; return it from the scope, or store retain(pointer)');
    }
  }
}

/**
 * Runs `body`, and then releases every pointer that was made in it, except those in its result. An `async` body's
 * scope follows it across `await`, and ends when it settles.
 */
export function withScope<Result>(body: () => Result): Result {
  storage ??= new AsyncLocalStorage();
  const scope: Scope = { parent: storage.getStore(), incomingDepth: frameI32[INCOMING_DEPTH], members: new Set() };
  const succeed = <Value>(result: Value): Value => {
    end(scope, result);
    return result;
  };
  const fail = (error: unknown): never => {
    end(scope);
    throw error;
  };
  openScopes++;
  let result: Result;
  try {
    result = storage.run(scope, body);
  } catch (error) {
    return fail(error);
  }
  return types.isPromise(result) ? (result.then(succeed, fail) as Result) : succeed(result);
}
