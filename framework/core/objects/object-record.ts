// The JavaScript half of each object that COM holds. It keeps the instance alive exactly that long.
import { finalRelease } from '../../ground/declarations/implementation.js';
import { reportImplementationError } from '../../ground/errors/reporting.js';
import { aboutValue } from '../../ground/errors/value-error.js';
import { liveObjects } from '../../ground/host/dispatch.js';
import { collectReleased, host, setCollector } from '../../ground/host/host.js';
import { noteOrigin } from '../pointers/leaks.js';
import { outsideScopes } from '../pointers/scope.js';
import { isPartial } from './facet.js';
import type { Shape } from './shape.js';

export const objectRecords = liveObjects as (ObjectRecord | undefined)[];
const vacantIds: number[] = [];
// A value's objects, newest first, linked by `older`, until their final release. Not a Map, each of whose outgrown
// tables points to the next: with many short lives, that chain fills V8's old generation.
const recordsByValue = new WeakMap<object, ObjectRecord>();
const creationListeners: ((object: ObjectRecord) => void)[] = [];
const releaseListeners = new Set<(object: ObjectRecord) => void>();

export class ObjectRecord {
  /** Its non-delegating IUnknown. */
  readonly address: number;
  older: ObjectRecord | undefined;
  #helpers: Map<object, object> | undefined;

  /** Starts with one reference, which the caller owns. `value` is what the program handed over. */
  constructor(
    readonly value: object,
    readonly instance: object,
    readonly shape: Shape,
    outer = 0,
  ) {
    const missing = isPartial(instance) ? undefined : shape.missingFrom(instance);
    if (missing)
      throw aboutValue(new TypeError(`${shape.coclass ? shape.name : 'the object'} does not implement ${missing}`));

    const native = shape.native(shape.isAgile || shape.hasAsyncMethod(instance));
    setCollector(finishRetired);
    collectReleased();
    const id = vacantIds.pop() ?? objectRecords.length;
    this.address = host().createObject(native, id, outer);
    objectRecords[id] = this;
    this.older = recordsByValue.get(value);
    recordsByValue.set(value, this);
    noteOrigin(this);
    for (const listener of creationListeners) listener(this);
  }

  /** An object that serves part of this one, made on first use and kept as long as this lives. */
  helper(key: object, create: () => object): object {
    let helper = this.#helpers?.get(key);
    if (!helper) (this.#helpers ??= new Map()).set(key, (helper = create()));
    return helper;
  }

  /** Runs the `finalRelease` hooks. That of the instance waits until the last of its objects has gone. */
  finish(): void {
    let link = recordsByValue.get(this.value);
    if (link === this) {
      if (this.older) recordsByValue.set(this.value, this.older);
      else recordsByValue.delete(this.value);
    }
    for (; link; link = link.older) if (link.older === this) link.older = this.older;

    const isLast = this.instance !== this.value || !recordsByValue.has(this.value);
    for (const target of [...(this.#helpers?.values() ?? []), ...(isLast ? [this.instance] : [])]) {
      if (!(finalRelease in target)) continue;
      try {
        outsideScopes(() => (target as { [finalRelease](): void })[finalRelease]());
      } catch (error) {
        reportImplementationError(error, `${this.shape.name}[finalRelease]`);
      }
    }
  }
}

function finishRetired(): void {
  const { takeRetired, destroyObject } = host();
  for (let id = takeRetired(); id >= 0; id = takeRetired()) {
    const record = objectRecords[id] as ObjectRecord;
    record.finish();
    destroyObject(record.address);
    objectRecords[id] = undefined;
    vacantIds.push(id);
    for (const listener of releaseListeners) listener(record);
  }
}

/** The newest object of a value; `older` leads to the rest. */
export function newestRecordOf(value: object): ObjectRecord | undefined {
  return recordsByValue.get(value);
}

/** The object of this thread that an interface pointer belongs to, if any. */
export function recordBehind(pointer: number): ObjectRecord | undefined {
  return objectRecords[host().objectIdOf(pointer)];
}

/** Calls `listener`, which must not throw, for each new object, before anything else has its address. */
export function onObjectCreated(listener: (object: ObjectRecord) => void): void {
  creationListeners.push(listener);
}

/** Calls `listener`, which must not throw, after each object's final release. It returns a way to cancel. */
export function onObjectReleased(listener: (object: ObjectRecord) => void): () => void {
  releaseListeners.add(listener);
  return () => void releaseListeners.delete(listener);
}
