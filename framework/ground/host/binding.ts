// The addon, as TypeScript sees it. Addresses are numbers: a user-mode address has 47 bits, which a double holds.
import { nativeFile } from '../files/distributed.js';

declare const brand: unique symbol;
export type NativeVtable = { readonly [brand]: 'vtable' };
export type NativeShape = { readonly [brand]: 'shape' };

export interface NativeErrorInfo {
  readonly description: string;
  readonly source: string;
  readonly helpFile: string;
  readonly helpContext: number;
  readonly iid: Uint8Array;
}

export interface HostOptions {
  readonly frame: ArrayBuffer;
  readonly dispatcher: () => void;
  readonly collector: () => void;
  readonly multithreaded: boolean;
  readonly messageLoop: number;
}

/** The host of one JavaScript thread. Functions with no parameters take theirs from the frame's header. */
export interface Host {
  readonly frameAddress: number;
  readonly multithreaded: boolean;
  readonly keepLoopAlive: (keep: boolean) => void;
  readonly trackPointers: (addresses: Float64Array) => void;
  /** Tells V8 of memory that a collection may free. */
  readonly adjustExternalMemory: (change: number) => void;
  readonly close: (leaveApartment: boolean) => void;
  readonly isKoffiLoaded: () => boolean;
  readonly setStackBridge: (callback: number) => void;
  readonly resumeOnOwnStack: () => void;

  readonly peek: () => void;
  readonly poke: () => void;
  readonly readBstr: () => string;
  readonly takeBstr: () => string;
  readonly readWide: () => string;
  readonly takeWide: () => string;
  readonly writeString: (text: string) => void;
  /** These two leave the address of a new copy in the header, or 0. */
  readonly allocateWide: (text: string) => void;
  readonly allocateBstr: (text: string) => void;
  readonly freeBstr: () => void;
  /** COM's task allocator. In the header, the address takes the place of the size. */
  readonly allocate: () => void;
  readonly free: () => void;
  readonly readString: (address: number, length: number) => string;
  readonly terminatedLength: (address: number, characterSize: 1 | 2, limit: number) => number;
  readonly copyFromNative: (address: number, target: Uint8Array) => void;
  readonly copyToNative: (address: number, source: Uint8Array) => void;
  readonly zero: (address: number, size: number) => void;

  readonly addRef: () => void;
  readonly release: () => void;
  readonly call: () => void;
  /** Copies strings to their rooms first. It gives `true`, and makes no call, if one has a NUL that it may not. */
  readonly callWithTexts: (...texts: unknown[]) => true | undefined;
  /** Stores the outputs that an incoming record lists, for a call that the host is not about to return from. */
  readonly storeOutputs: () => void;
  readonly findSystemFunction: (library: string, name: string) => number;
  readonly takeErrorInfo: (
    partner: number,
    target: number,
    iid: Uint8Array,
    failure: number,
  ) => NativeErrorInfo | undefined;
  readonly setErrorInfo: (fields?: NativeErrorInfo) => void;

  /** A new reference for the other side, or a negative HRESULT. */
  readonly crossPointer: (partner: number, pointer: number, iid: Uint8Array, toPartner: boolean) => number;
  readonly callOnPartner: (partner: number, record: number) => void;
  readonly leasePartner: () => number;
  readonly startOnPartner: (partner: number, record: number, done: () => void) => void;
  readonly finishPartner: (partner: number, resultLow: number, resultHigh: number) => void;
  readonly isPartnerWaiting: (partner: number) => boolean;
  /** Makes outgoing calls part of a waiting caller's chain, until `leaveChain`. False if it has gone. */
  readonly joinChainOf: (partner: number) => boolean;
  readonly leaveChain: () => void;

  readonly createVtable: (firstHandler: number, slots: Uint32Array) => NativeVtable;
  readonly createShape: (faces: readonly { vtable: NativeVtable; iids: Uint8Array[] }[], agile: boolean) => NativeShape;
  readonly createObject: (shape: NativeShape, id: number, outer: number) => number;
  readonly aggregate: (object: number, inner: number, iids: Uint8Array[]) => void;
  readonly tryAddRef: (object: number) => boolean;
  readonly referenceCount: (object: number) => number;
  /** -1 unless the pointer is to an object of this thread. */
  readonly objectIdOf: (pointer: number) => number;
  /** -1 when no object awaits its final release. */
  readonly takeRetired: () => number;
  readonly destroyObject: (object: number) => void;
}

/** What the addon exports. Only `openHost` starts COM. */
export interface Addon {
  readonly openHost: (options: HostOptions) => Host;
  readonly systemMessage: (code: number) => string;
}

let loaded: Addon | undefined;

export function addon(): Addon {
  if (loaded) return loaded;
  if (process.platform !== 'win32') {
    throw new Error(
      `COM needs Windows, and this is ${process.platform}. Start the program with 'tscom run FILE', which uses Wine.`,
    );
  }
  if (process.arch !== 'x64') throw new Error(`tscom needs the x64 build of Node, and this is ${process.arch}.`);
  const module = { exports: {} };
  process.dlopen(module, nativeFile('tscom.node'));
  return (loaded = module.exports as Addon);
}
