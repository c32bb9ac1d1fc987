// The addon's side of shared memory: native-host/addon/mmf.
import { ComError } from '../../ground/errors/com-error.js';
import { addon } from '../../ground/host/binding.js';
import type { Layout } from './options.js';

export interface NativeOptions {
  readonly name: string;
  readonly disposition: 'create' | 'open' | 'openOrCreate';
  readonly layout: string;
  /** What to create: the size of the payload, or of the largest frame. */
  readonly size: number;
  readonly frameChannel: boolean;
  readonly frameSlots: number;
  readonly viewOffset: number;
  readonly viewSize: number | undefined;
  readonly readonly: boolean;
  readonly file: string;
  readonly sddl: string;
  readonly timeoutMs: number;
}

export interface Facts {
  readonly name: string;
  readonly layout: Layout;
  readonly readonly: boolean;
  readonly created: boolean;
  readonly frameChannel: boolean;
  readonly timeoutMs: number;
  /** The size of the view, or of the largest frame. */
  readonly size: number;
}

/** A lock that has been taken. In a frame channel, the buffer is the slot of the next frame. */
export interface Grant {
  readonly buffer: ArrayBuffer;
  readonly torn: boolean;
}

export interface NativeFrame {
  readonly target: Uint8Array;
  readonly length: number;
  readonly sequence: number;
  readonly missed: number;
}

/** The caller picks a new `id` for each lock. Every method throws once the region is closed. */
export interface NativeRegion {
  describe(): Facts;
  close(): void;
  flush(): void;
  /** Both say whether the data was torn. */
  read(offset: number, target: Uint8Array, timeoutMs: number): boolean;
  write(offset: number, source: Uint8Array, timeoutMs: number): boolean;
  lock(id: number, write: boolean, timeoutMs: number): Grant;
  tryLock(id: number, write: boolean): Grant | undefined;
  /** Takes the lock, or else a place in its queue. */
  startWaiting(id: number, write: boolean): Grant | undefined;
  /** Takes the lock, or says in how many milliseconds to poll again unless `wake`, which it keeps, is called first. */
  poll(id: number, wake: () => void): Grant | number;
  /** Takes the lock, or throws that `expiredTimeoutMs` has run out. */
  poll(id: number, wake: undefined, expiredTimeoutMs: number): Grant;
  stopWaiting(id: number): void;
  unlock(id: number, buffer: ArrayBuffer, whole: boolean): void;
  publish(frame: Uint8Array, timeoutMs: number): number;
  commitFrame(id: number, buffer: ArrayBuffer, length: number): number;
  latest(): number;
  receive(previous: number, timeoutMs: number, target: Uint8Array | undefined): NativeFrame | undefined;
  /** Calls `wake` after each frame or, where that is impossible, returns the milliseconds between polls. */
  subscribe(wake: () => void): number | undefined;
  unsubscribe(): void;
  /** The address of a new COM object on this region, with one reference. */
  createComObject(fileName?: string, length?: number): bigint;
}

type RegionConstructor = new (
  source: NativeOptions | bigint,
  copyViews: boolean,
  makeError: (hresult: number, description: string) => Error,
) => NativeRegion;

const makeError = (hresult: number, description: string): Error => new ComError(hresult, description);

/** Opens what the options name, or what the COM object at an address has open. */
export function openRegion(source: NativeOptions | bigint): NativeRegion {
  const { Region } = (addon() as unknown as { mmf: { Region: RegionConstructor } }).mmf;
  return new Region(source, process.env.TSCOM_NO_EXTERNAL_BUFFERS === '1', makeError);
}

/** The error for a use after `close`. */
export function closedError(name: string): Error {
  return makeError(0x80000013, `The shared memory '${name}' is closed`);
}

/** The error for asking an object for a lock that it holds. */
export function reentryError(name: string): Error {
  return makeError(
    0x8007046b,
    `This thread already holds the lock of '${name}', which is not re-entrant; use the view that came with the lock`,
  );
}
