// How a call handles a value that lies in the frame, at the offset `at`. Offsets are small integers, where addresses
// are doubles, so these inline to a few instructions. A type says each stage once: the rest follow from its codec.
import { addressOf, frameI32, offsetOf, pushClearFrame, TOP } from '../../ground/host/frame.js';
import { deliver, fetch, isInFrame } from '../../ground/memory/access.js';
import type { Codec, Context, VectorConstructor } from './codec.js';

export interface Stages {
  /** Plain bytes, which own nothing and need no context. */
  readonly isFlat?: boolean;
  /** It has no parts, so it needs no lists in its context: a failure leaves nothing half read. */
  readonly isSimple?: boolean;
  /** As `Codec.read`. */
  readonly load: (at: number, context: Context) => unknown;
  /** As `Codec.write`: checks a value, and writes an owned copy. */
  readonly store: (at: number, value: unknown, context: Context) => void;
  /** As `Codec.free`. */
  readonly drop?: (at: number, context: Context) => void;
  /** Loads an output, and drops it. */
  readonly take: (at: number, context: Context) => unknown;
  /** Writes an input that owns nothing, and gives the loan; or writes nothing and gives `undefined`, if it is in doubt. */
  readonly lend?: (at: number, value: unknown, context: Context) => unknown;
  /**
   * For text, whose loan is the offset of room that the host fills as it makes the call, which saves a crossing. If the
   * host refuses some text, this throws the reason.
   */
  readonly checkText?: (value: unknown) => void;
  readonly endLoan?: (loan: never) => void;
  /** Loads an incoming input that lasts only until `expire`. */
  readonly borrow?: (at: number, context: Context) => unknown;
  readonly expire?: (value: unknown, ending: string) => void;
}

// Apart from the codec, so that a codec which is made from another and changes a part does not inherit them.
const known = new WeakMap<Codec, Stages>();

/** The stages that follow from a codec alone. They also serve an offset that lies outside the frame. */
export function plainStagesOf(codec: Codec): Stages {
  const load: Stages['load'] = (at, context) => codec.read(addressOf(at), context);
  const drop: Stages['drop'] = codec.free && ((at, context) => codec.free?.(addressOf(at), context));
  return {
    load,
    store: (at, value, context) => codec.write(addressOf(at), value, context),
    drop,
    take(at, context) {
      const value = load(at, context);
      drop?.(at, context);
      return value;
    },
  };
}

export function stagesOf(codec: Codec): Stages {
  return known.get(codec) ?? plainStagesOf(codec);
}

/** Gives a codec the stages that it can do better. */
export function withStages(codec: Codec, stages: Partial<Stages>): Codec {
  known.set(codec, { ...plainStagesOf(codec), ...stages });
  return codec;
}

/** The codec of plain bytes, from its two stages. A value outside the frame is copied through it. */
export function flatCodec(
  size: number,
  load: (at: number) => unknown,
  store: (at: number, value: unknown) => void,
  vector?: VectorConstructor,
): Codec {
  const write = (address: number, value: unknown): void => {
    if (isInFrame(address)) return store(offsetOf(address), value);
    const top = frameI32[TOP];
    try {
      const at = pushClearFrame(size);
      store(at, value);
      deliver(at, address, size);
    } finally {
      frameI32[TOP] = top;
    }
  };
  const codec = { size, vector, read: (address: number) => load(fetch(address, size)), write };
  return withStages(codec, { isFlat: true, isSimple: true, load, store, take: load });
}
