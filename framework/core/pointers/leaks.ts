import { modelOf } from '../../ground/declarations/interface-type.js';
import { liveObjects } from '../../ground/host/dispatch.js';
import { collectReleased, host } from '../../ground/host/host.js';
import type { ObjectRecord } from '../objects/object-record.js';
import { liveCells } from './table.js';

/** A pointer that is not disposed, or a TypeScript object that COM still holds. */
export interface Leak {
  readonly kind: 'pointer' | 'object';
  /** The interface of a pointer, or the class of an object. */
  readonly name: string;
  /** How many COM references an object has; 1 for a pointer. */
  readonly references: number;
  /** The stack where it was made. */
  readonly origin: string;
}

export interface LeakTracker extends Disposable {
  /** What was made since tracking began and is still alive. */
  leaks(): Leak[];
  /** The same as text; empty if there is nothing. */
  report(): string;
}

const ORIGIN_DEPTH = 30;
const trackers = new Set<WeakMap<object, string>>();
let reportsAtExit: boolean | undefined;

/** Remembers where a cell or an object record was made, if anyone is tracking. */
export function noteOrigin(subject: object): void {
  if (reportsAtExit === undefined || trackers.size !== 0) recordOrigin(subject);
}

function recordOrigin(subject: object): void {
  if (reportsAtExit === undefined) startExitReport();
  if (trackers.size === 0) return;
  const limit = Error.stackTraceLimit;
  Error.stackTraceLimit = ORIGIN_DEPTH;
  // As text, because the frames of an Error keep their receivers alive.
  const origin = new Error().stack ?? '';
  Error.stackTraceLimit = limit;
  for (const origins of trackers) origins.set(subject, origin);
}

/** Keeps a cell out of every report, because the framework holds it on purpose. */
export function forgetOrigin(subject: object): void {
  for (const origins of trackers) origins.delete(subject);
}

/** The frames of the program, without tscom's own at the top. */
function programFrames(origin: string): string {
  const frames = origin.split('\n').slice(1);
  const ownFolder = /\(?((?:file:\/\/)?(?:[A-Za-z]:)?[\\/].*[\\/](?:framework|dist)[\\/])/.exec(frames[0] ?? '')?.[1];
  const first = frames.findIndex(
    (line) => !(ownFolder && line.includes(ownFolder)) && !/\((?:eval|<anonymous>|node:)/.test(line),
  );
  return frames.slice(Math.max(first, 0)).join('\n');
}

/** Starts noting where pointers and objects are made, which slows making them until the tracker is disposed. */
export function trackLeaks(): LeakTracker {
  const origins = new WeakMap<object, string>();
  trackers.add(origins);
  const describe = (subject: object, leak: () => Omit<Leak, 'origin'>): Leak[] => {
    const origin = origins.get(subject);
    return origin ? [{ ...leak(), origin: programFrames(origin) }] : [];
  };
  const leaks = (): Leak[] => {
    collectReleased();
    return [
      ...liveCells().flatMap((cell) =>
        describe(cell, () => ({ kind: 'pointer', name: modelOf(cell.type).name, references: 1 })),
      ),
      ...(liveObjects as (ObjectRecord | undefined)[]).flatMap((record) =>
        record
          ? describe(record, () => ({
              kind: 'object',
              name: record.shape.name,
              references: host().referenceCount(record.address),
            }))
          : [],
      ),
    ];
  };
  const line = ({ kind, name, references, origin }: Leak): string =>
    `${kind === 'pointer' ? `a pointer to ${name}` : `a ${name} object with ${references} references`}, made\n${origin}`;
  return { leaks, report: () => leaks().map(line).join('\n'), [Symbol.dispose]: () => void trackers.delete(origins) };
}

function startExitReport(): void {
  reportsAtExit = process.env.TSCOM_LEAKS === '1';
  if (!reportsAtExit) return;
  const tracker = trackLeaks();
  process.once('exit', () => {
    const report = tracker.report();
    if (report) console.error(`tscom: still alive at exit:\n${report}`);
  });
}
