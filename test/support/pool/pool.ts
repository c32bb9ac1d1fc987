import { type ChildProcess, spawn } from 'node:child_process';
import { EventEmitter, once } from 'node:events';
import { type AddressInfo, createServer, type Socket } from 'node:net';
import { fileURLToPath } from 'node:url';
import type { PoolOptions, PoolRunnerInitializer, PoolWorker, WorkerRequest } from 'vitest/node';
import { cliPath } from '../paths.js';
import { receiveMessages, sendMessage } from './channel.js';
import { leasePrefix } from './prefixes.js';

const workerPath = fileURLToPath(new URL('./worker.ts', import.meta.url));
const exitTimeoutMs = 20_000;
const keptErrorLength = 4000;

/** Gives a module its drive letter, which file URLs need. Other paths work on Wine as they are. */
function withDriveLetter(message: WorkerRequest): unknown {
  const reply = (message as { r?: { externalize?: string; file?: string; code?: string } }).r;
  if (process.platform === 'win32' || !reply) return message;
  const { externalize, file, code } = reply;
  if (externalize) return { ...message, r: { ...reply, externalize: externalize.replace(/^file:\/\//, 'file:///Z:') } };
  return file && code !== undefined ? { ...message, r: { ...reply, file: `Z:${file}` } } : message;
}

/** Takes the drive letter out of stack traces again, so that vitest finds the files and their source maps. */
function dropDriveLetters(value: unknown, seen = new Set<unknown>()): void {
  if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value) || seen.has(value)) return;
  seen.add(value);
  const error = value as { stack?: unknown };
  if (typeof error.stack === 'string') error.stack = error.stack.replaceAll('file:///Z:', 'file://');
  for (const member of Object.values(value)) dropDriveLetters(member, seen);
}

class WindowsWorker extends EventEmitter implements PoolWorker {
  readonly name = 'windows';
  private child?: ChildProcess;
  private socket?: Socket;
  private exited?: Promise<unknown>;
  private file = 'no file';
  private lastErrors = '';
  private stopping = false;

  constructor(private readonly options: PoolOptions) {
    super();
  }

  async start(): Promise<void> {
    const server = createServer().listen(0, '127.0.0.1');
    await once(server, 'listening');
    const args = [cliPath, 'run', workerPath, String((server.address() as AddressInfo).port)];
    const prefix = await leasePrefix();
    const env = { ...process.env, ...this.options.env, ...prefix.env };
    const child = (this.child = spawn(process.execPath, args, { env, stdio: ['ignore', 'pipe', 'pipe'] }));
    child.stdout.on('data', (chunk: Buffer) => process.stdout.write(chunk));
    child.stderr.on('data', (chunk: Buffer) => {
      process.stderr.write(chunk);
      this.lastErrors = (this.lastErrors + chunk.toString()).slice(-keptErrorLength);
    });
    this.exited = once(child, 'close').then(() => {
      prefix.release();
      if (!this.stopping || child.exitCode !== 0) this.reportExit();
      this.emit('exit');
    });
    const connection = await Promise.race([once(server, 'connection'), this.exited]).finally(() => server.close());
    if (!Array.isArray(connection)) throw new Error(`Windows Node did not start: exit code ${child.exitCode}`);
    // A broken connection is reported as the exit that follows it.
    this.socket = (connection[0] as Socket).on('error', () => {});
    receiveMessages(this.socket, (message) => this.emit('message', message));
  }

  /** A file whose process crashes or hangs on its way out fails the run: shutting down is under test too. */
  async stop(): Promise<void> {
    this.stopping = true;
    this.socket?.end();
    const timer = setTimeout(() => this.child?.kill(), exitTimeoutMs);
    await this.exited;
    clearTimeout(timer);
  }

  /** vitest itself says only that a worker exited, and the process's last words are lost among other files' output. */
  private reportExit(): void {
    const { project } = this.options;
    const module = project.vitest.state.getTestModules([this.file]).find((found) => found.project === project);
    const [unfinished] = module?.children.allTests('pending') ?? [];
    const moment = unfinished ? `in or soon after "${unfinished.fullName}"` : 'outside its tests';
    const status = this.child?.signalCode ?? `exit code ${this.child?.exitCode}`;
    const error = new Error(`Windows Node ended with ${status}, running ${this.file}, ${moment}.\n${this.lastErrors}`);
    project.vitest.state.catchError(error, 'Crash');
  }

  send(message: WorkerRequest): void {
    if (message.type === 'run') this.file = message.context.files[0]?.filepath ?? this.file;
    if (this.socket?.writable) sendMessage(this.socket, withDriveLetter(message));
  }

  deserialize(message: unknown): unknown {
    if (process.platform !== 'win32') dropDriveLetters(message);
    return message;
  }
}

/**
 * Runs each test file in a new process of Windows Node, started by `tscom run`. vitest's own process, which
 * transforms the files and reports, stays on the host, where it starts several times faster than on Wine.
 */
export const windowsPool: PoolRunnerInitializer = {
  name: 'windows',
  createPoolWorker: (options) => new WindowsWorker(options),
};
