// What a change of registration means for the servers that are running.
import {
  ask,
  type Fate,
  isServerOf,
  type Request,
  type RunningServer,
  runningServers,
} from '../serving/running-servers.js';
import { iidIn } from '../serving/signatures.js';
import type { Summary } from './manifest.js';

const REPORTS: Readonly<Record<Fate, string | undefined>> = {
  serving: undefined,
  retired: 'keeps the old code for any clients that it has, and takes no new ones',
  ended: 'has ended',
  killed: 'did not answer, and was killed',
  busy: 'is inside a long call, and will retire after it',
  unreachable: 'cannot be reached from here; it may be elevated',
};

/** What became of a server, and a sentence that says so. */
export interface Departure {
  readonly fate: Fate;
  readonly report: string;
}

async function askAll(requestFor: (server: RunningServer) => Request | undefined): Promise<Departure[]> {
  const departures = runningServers().map(async (server): Promise<Departure[]> => {
    const request = requestFor(server);
    const fate = request ? await ask(server, request) : 'serving';
    const report = fate === 'retired' && server.isRetired ? undefined : REPORTS[fate];
    return report === undefined ? [] : [{ fate, report: `The server in process ${server.pid} ${report}.` }];
  });
  return (await Promise.all(departures)).flat();
}

/**
 * Call it after `register` or `unregister`. The module's servers take no more activations, and stay for their present
 * clients. Any server whose interfaces no longer fit the registry ends, since it would misread its calls.
 */
export function retireServers({
  module,
  classes,
  signatures,
}: Pick<Summary, 'module' | 'classes' | 'signatures'>): Promise<Departure[]> {
  const iids = new Set(signatures.map(iidIn));
  return askAll((server) => {
    if (isServerOf(server, module, classes)) return 'retire';
    return server.signatures.some((signature) => iids.has(iidIn(signature))) ? 'check' : undefined;
  });
}

/** Ends the servers of a module and of these classes, whatever clients they have. */
export function stopServers(module: string | undefined, classes: readonly { clsid: string }[]): Promise<Departure[]> {
  return askAll((server) => (isServerOf(server, module, classes) ? 'stop' : undefined));
}
