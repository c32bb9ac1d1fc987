import { asRaw, fromRaw } from '../../core/objects/raw.js';
import type { ComPointer, ComPtr } from '../../ground/declarations/com-ptr.js';
import { IUnknown } from '../../ground/declarations/interface-type.js';
import { INFINITE, toTimeout } from './arguments.js';
import {
  closedError,
  type Facts,
  type Grant,
  type NativeOptions,
  type NativeRegion,
  openRegion,
  reentryError,
} from './native.js';

/** How long to wait, and what cancels the wait. */
export interface WaitOptions {
  readonly timeoutMs?: number;
  readonly signal?: AbortSignal;
}

/** A lock that an opening holds. */
export interface Hold extends Grant {
  readonly id: number;
  readonly view: Uint8Array;
}

/** The longest delay that `setTimeout` takes. */
const MAX_DELAY_MS = 2 ** 31 - 1;

/** A buffer keeps its region from being collected, since the region owns the addresses that the buffer had. */
const regionOfBuffer = new WeakMap<ArrayBuffer, NativeRegion>();

/** One opening of a mapping, with the locks that it holds and awaits. SharedMemory and FrameChannel each have one. */
export class Opening {
  readonly facts: Facts;
  /** Whether the last lock found the data torn. */
  torn = false;
  #region: NativeRegion | undefined;
  #lastId = 0;
  readonly #holds = new Set<Hold>();
  /** The one hold that was taken synchronously. */
  #blockingHold: Hold | undefined;
  readonly #onClose = new Set<() => void>();

  constructor(source: NativeOptions | bigint) {
    this.#region = openRegion(source);
    this.facts = this.#region.describe();
  }

  /** Opens what a pointer to one of tscom's COM objects has open, which must be of the given kind. */
  static of(pointer: ComPointer, frameChannel: boolean): Opening {
    const opening = new Opening(asRaw(pointer));
    if (opening.facts.frameChannel === frameChannel) return opening;
    opening.close();
    throw new TypeError(`the pointer is to a ${frameChannel ? 'SharedMemory' : 'FrameChannel'}`);
  }

  get closed(): boolean {
    return this.#region === undefined;
  }

  get region(): NativeRegion {
    if (this.#region) return this.#region;
    throw closedError(this.facts.name);
  }

  /** The region, for a call that takes the lock and may block. */
  get unlockedRegion(): NativeRegion {
    if (this.#blockingHold) throw reentryError(this.facts.name);
    return this.region;
  }

  timeoutOr(timeoutMs: number | undefined): number {
    return timeoutMs === undefined ? this.facts.timeoutMs : toTimeout(timeoutMs);
  }

  /** Calls `listener` just before closing, until the function returned is called. */
  beforeClose(listener: () => void): () => void {
    this.#onClose.add(listener);
    return () => void this.#onClose.delete(listener);
  }

  lock(write: boolean, timeoutMs: number | undefined): Hold {
    const id = ++this.#lastId;
    return (this.#blockingHold = this.#accept(id, this.unlockedRegion.lock(id, write, this.timeoutOr(timeoutMs))));
  }

  tryLock(write: boolean): Hold | undefined {
    const id = ++this.#lastId;
    const grant = this.#blockingHold ? undefined : this.region.tryLock(id, write);
    return grant && (this.#blockingHold = this.#accept(id, grant));
  }

  async lockAsync(write: boolean, { timeoutMs, signal }: WaitOptions): Promise<Hold> {
    const timeout = this.timeoutOr(timeoutMs);
    const deadline = timeout === INFINITE ? Infinity : performance.now() + timeout;
    const { region } = this;
    const id = ++this.#lastId;
    signal?.throwIfAborted();
    let result: Grant | number | undefined = region.startWaiting(id, write);
    if (result) return this.#accept(id, result);
    let wake = (): void => undefined;
    try {
      for (;;) {
        const remainingMs = deadline - performance.now();
        if (remainingMs <= 0) return this.#accept(id, this.region.poll(id, undefined, timeout));
        result = this.region.poll(id, () => wake());
        if (typeof result !== 'number') return this.#accept(id, result);
        await this.pause(Math.min(result, remainingMs), signal, (resume) => (wake = resume));
      }
    } catch (error) {
      this.#region?.stopWaiting(id);
      throw error;
    }
  }

  /** Waits for the delay, for closing, or for a call of the function that `arm` is given. Throws if aborted. */
  async pause(delayMs: number, signal: AbortSignal | undefined, arm: (resume: () => void) => void): Promise<void> {
    let resume = (): void => undefined;
    const resumed = new Promise<void>((resolve) => (resume = () => resolve()));
    const timer = delayMs === Infinity ? undefined : setTimeout(resume, Math.min(delayMs, MAX_DELAY_MS));
    const forget = this.beforeClose(resume);
    try {
      signal?.addEventListener('abort', resume);
      arm(resume);
      await resumed;
    } finally {
      clearTimeout(timer);
      forget();
      signal?.removeEventListener('abort', resume);
    }
    signal?.throwIfAborted();
  }

  /** Runs a synchronous callback on a hold. If it fails, the hold is released as torn. */
  run<Result>(hold: Hold, callback: () => Result): Result {
    try {
      const result = callback();
      if (typeof (result as Partial<PromiseLike<unknown>> | undefined)?.then !== 'function') return result;
      throw new TypeError('the lock ends when the callback returns, so it cannot be async; use lockAsync');
    } catch (error) {
      this.unlock(hold, false);
      throw error;
    }
  }

  /** Does nothing if the hold has been released. */
  unlock(hold: Hold, whole: boolean): void {
    if (this.#forget(hold)) this.region.unlock(hold.id, hold.buffer, whole);
  }

  commitFrame(hold: Hold, length: number): number {
    this.#forget(hold);
    return this.region.commitFrame(hold.id, hold.buffer, length);
  }

  createComObject(fileName?: string, length?: number): ComPtr<IUnknown> {
    return fromRaw(this.region.createComObject(fileName, length), IUnknown);
  }

  close(): void {
    const region = this.#region;
    if (!region) return;
    for (const listener of this.#onClose) listener();
    try {
      for (const hold of this.#holds) this.unlock(hold, false);
    } finally {
      this.#holds.clear();
      this.#region = undefined;
      region.close();
    }
  }

  #accept(id: number, { buffer, torn }: Grant): Hold {
    const { region } = this;
    regionOfBuffer.set(buffer, region);
    try {
      const hold = { id, buffer, torn, view: new Uint8Array(buffer) };
      this.#holds.add(hold);
      this.torn = torn;
      return hold;
    } catch (error) {
      region.unlock(id, buffer, !torn);
      throw error;
    }
  }

  #forget(hold: Hold): boolean {
    if (this.#blockingHold === hold) this.#blockingHold = undefined;
    return this.#holds.delete(hold);
  }
}
