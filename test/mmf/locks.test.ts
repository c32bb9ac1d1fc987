import { once } from 'node:events';
import { promisify } from 'node:util';
import { Worker } from 'node:worker_threads';
import { deflate } from 'node:zlib';
import { SharedMemory } from 'tscom/mmf';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { collectGarbage, runScript } from '../support/index.js';
import * as support from './support.js';

const { At, Code, failure, heldByPeer, kill, patience, resume, runPeer, startPeer, uniqueName, waitersAt, withHeader } =
  support;

const create = (size = 16) => SharedMemory.create(uniqueName(), size, patience);
const queued = (memory: SharedMemory, count: number) => expect.poll(() => waitersAt(memory.name, At.queue)).toBe(count);

describe('the lock', () => {
  test('from C++: re-entry, timeouts, abandoning and closing', () => runPeer('locks', uniqueName()));
  test('from C++: threads keep exact counts, and no writer starves', () => runPeer('threads', uniqueName()));

  test('readers share it and writers do not', async () => {
    using memory = create();
    using reader = await heldByPeer(memory.name, 'read');
    expect(memory.read(0, 1)).toEqual(Uint8Array.of(0));
    expect(memory.tryLock('write')).toBeUndefined();
    expect(() => memory.withWriteLock(() => 0, { timeoutMs: 30 })).toThrow(
      failure(Code.timeout, `30 ms .* process ${reader.child.pid} is reading`),
    );
    await resume(reader);
    using writer = await heldByPeer(memory.name, 'write');
    expect(memory.tryLock('read')).toBeUndefined();
    await expect(memory.lockAsync('read', { timeoutMs: 30 })).rejects.toThrow(failure(Code.timeout, 'is writing'));
    const waiting = memory.lockAsync('read');
    await resume(writer);
    using lock = await waiting;
    expect([lock.view[0], lock.torn]).toEqual([0xaa, false]);
  });

  test('waiters are served in order, and a waiting writer keeps new readers out', async () => {
    using memory = create();
    const first = await memory.lockAsync('read');
    const order: string[] = [];
    const turns = (['write', 'read', 'write', 'read'] as const).map(async (mode, index) => {
      using lock = await memory.lockAsync(mode);
      order.push(`${mode} ${index} ${lock.view.length}`);
    });
    using late = startPeer('hold', memory.name, 'read');
    await queued(memory, 5);
    expect(order).toEqual([]);
    first[Symbol.dispose]();
    await Promise.all(turns);
    expect(order).toEqual(['write 0 16', 'read 1 16', 'write 2 16', 'read 3 16']);
    await resume(late);
  });

  test('more waiters than seats are all served', async () => {
    using memory = create();
    const add = async () => {
      using lock = await memory.lockAsync('write');
      await Promise.resolve();
      lock.view[0]!++;
    };
    await Promise.all(Array.from({ length: 80 }, add));
    expect(memory.read(0, 1)).toEqual(Uint8Array.of(80));
  });

  test('thousands of waits that end as they are signalled lose no turn, and do not crash', async () => {
    const [memories, waiters, turns] = [8, 64, 20];
    const args = [uniqueName(), memories, waiters, turns].map(String);
    const counts = Array.from({ length: memories }, () => waiters * turns).join(' ');
    expect(await runScript(support.fixture('contenders.js'), args)).toMatchObject({ code: 0, stdout: `${counts}\n` });
  });

  test('waiting for oneself is an error, not a hang', async () => {
    using memory = SharedMemory.create(uniqueName(), 16, { timeoutMs: Infinity });
    using other = SharedMemory.open(memory.name, { timeoutMs: Infinity });
    const deadlock = failure(Code.deadlock, 'already holds');
    expect(() => memory.withReadLock(() => memory.read())).toThrow(deadlock);
    expect(() => memory.withReadLock(() => other.write(Uint8Array.of(1)))).toThrow(deadlock);
    expect(() => memory.withWriteLock(() => other.read())).toThrow(deadlock);
    using lock = await memory.lockAsync('write');
    expect(() => memory.read()).toThrow(deadlock);
    expect(lock.view).toHaveLength(16);
  });

  test('a blocked thread does not queue behind those who wait for it', async () => {
    using memory = SharedMemory.create(uniqueName(), 16, { timeoutMs: Infinity });
    const reading = await memory.lockAsync('read');
    const writing = memory.lockAsync('write');
    using peer = startPeer('hold', memory.name, 'write');
    await queued(memory, 2);
    expect(memory.read(0, 1)).toEqual(Uint8Array.of(0));
    reading[Symbol.dispose]();
    memory.write(Uint8Array.of(1));
    {
      using lock = await writing;
      expect(lock.view[0]).toBe(1);
    }
    await resume(peer);
  });

  test('aborting or closing ends a wait and leaves the queue', async () => {
    using memory = create();
    using other = SharedMemory.open(memory.name, patience);
    using lock = await memory.lockAsync('write');
    const controller = new AbortController();
    const aborted = other.lockAsync('write', { signal: controller.signal });
    const closed = other.lockAsync('read');
    controller.abort(new Error('enough'));
    await expect(aborted).rejects.toThrow('enough');
    expect(waitersAt(memory.name, At.queue)).toBe(1);
    other.close();
    await expect(closed).rejects.toThrow(failure(Code.closed));
    expect([waitersAt(memory.name, At.queue), lock.torn]).toEqual([0, false]);
  });
});

describe('recovery', () => {
  test("after a writer's death the data is torn until a writer has seen to all of it", async () => {
    using memory = create();
    using writer = await heldByPeer(memory.name, 'write');
    const waiting = memory.lockAsync('read');
    await kill(writer);
    {
      using lock = await waiting;
      expect([lock.view[0], lock.torn]).toEqual([0xaa, true]);
    }
    memory.write(Uint8Array.of(1));
    expect(memory.withWriteLock((_, torn) => torn)).toBe(true);
    expect([memory.read(0, 1), memory.torn]).toEqual([Uint8Array.of(1), false]);
  });

  test('a dead reader and a dead waiter are removed, even by a try, and tear nothing', async () => {
    using memory = create();
    using reader = await heldByPeer(memory.name, 'read');
    using waiter = startPeer('hold', memory.name, 'write');
    await queued(memory, 1);
    await kill(waiter);
    await kill(reader);
    using lock = memory.tryLock('write');
    expect(lock?.torn).toBe(false);
  });

  test('a dead holder is not mistaken for the living one that now has its ids', async () => {
    using memory = create();
    const living = memory.withWriteLock(() => withHeader(memory.name, (header) => header.getUint32(At.writer, true)));
    await kill(await heldByPeer(memory.name, 'write'));
    withHeader(memory.name, (header) => header.setUint32(At.writer, living, true));
    expect(memory.withWriteLock((_, torn) => torn)).toBe(true);
  });

  test('a callback that throws, or is async, leaves the data torn', () => {
    using memory = create();
    expect(() => memory.withWriteLock(() => JSON.parse('{') as unknown)).toThrow(SyntaxError);
    expect(memory.withWriteLock((_, torn) => torn)).toBe(true);
    expect(() => memory.withWriteLock(() => Promise.resolve())).toThrow(/use lockAsync/);
    expect(memory.withReadLock((_, torn) => torn)).toBe(true);
    memory.write(new Uint8Array(16));
    expect(memory.withReadLock((_, torn) => torn)).toBe(false);
  });

  test('a terminated worker gives up its lock and its waits', async () => {
    using memory = create();
    const worker = new Worker(support.fixture('holder.js'), { workerData: memory.name });
    await once(worker, 'message');
    await worker.terminate();
    expect([memory.read(0, 1), memory.torn, waitersAt(memory.name, At.queue)]).toEqual([Uint8Array.of(5), true, 0]);
  });

  test('an opener that may not write even the lock gets whole snapshots', async () => {
    using memory = SharedMemory.create(uniqueName(), 4, { sddl: 'D:P(A;;GR;;;WD)' });
    using reader = SharedMemory.open(memory.name, { readonly: true, timeoutMs: 20 });
    const lock = await memory.lockAsync('write');
    lock.view.fill(1);
    expect(() => reader.read()).toThrow(failure(Code.timeout));
    lock[Symbol.dispose]();
    reader.withReadLock((view, torn) => {
      memory.write(Uint8Array.of(2));
      expect([...view, torn]).toEqual([1, 1, 1, 1, false]);
    });
    memory.tryLock('write')?.abandon();
    expect([...reader.read(), reader.torn]).toEqual([2, 1, 1, 1, true]);
  });
});

describe.each(['direct', 'copied'])('%s views', (kind) => {
  const open = (options = {}, size = 16) => {
    vi.stubEnv('TSCOM_NO_EXTERNAL_BUFFERS', kind === 'copied' ? '1' : '');
    return SharedMemory.create(uniqueName(), size, options);
  };
  afterEach(() => vi.unstubAllEnvs());

  test('are the memory itself only where that is allowed, and are stored either way', () => {
    using memory = open();
    memory.withWriteLock((view) => {
      view[1] = 7;
      using raw = SharedMemory.open(memory.name, { layout: 'raw' });
      expect(raw.read(4097, 1)[0]).toBe(kind === 'direct' ? 7 : 0);
    });
    expect(memory.withReadLock((view) => view[1])).toBe(7);
  });

  test('are detached by unlocking and by closing, with every slice', async () => {
    using memory = open();
    const [view, slice] = memory.withWriteLock((view) => [view, view.subarray(4)] as const);
    slice[0] = 1;
    expect([view.length, slice.length, memory.read().some(Boolean)]).toEqual([0, 0, false]);
    using lock = await memory.lockAsync('read');
    memory.close();
    expect([lock.view.length, lock.view[0]]).toEqual([0, undefined]);
  });

  test('of a read-only object cannot change the memory, or end the process', () => {
    using memory = open();
    using reader = SharedMemory.open(memory.name, { readonly: true });
    const scribble = () => reader.withReadLock((view) => view.fill(9));
    if (kind === 'direct') expect(scribble).toThrow(failure(Code.denied, 'written to'));
    else scribble();
    memory.write(Uint8Array.of(3));
    expect(reader.withReadLock((view) => [view[0], view[1]])).toEqual([3, 0]);
  });

  test.runIf('transfer' in ArrayBuffer.prototype)('lose the memory when their buffer is transferred', async () => {
    let moved;
    {
      using memory = open();
      moved = memory.withReadLock(
        ({ buffer }) => new Uint8Array((buffer as never as { transfer(): ArrayBuffer }).transfer()),
      );
      moved.fill(9);
      expect(memory.withReadLock((view) => view.some(Boolean))).toBe(false);
    }
    await collectGarbage();
    expect(moved.fill(4)[15]).toBe(4);
  });
});

test('the thread pool can go on reading a view after the memory is closed', async () => {
  const memory = create(8 << 20);
  const compressed = memory.withReadLock((view) => [promisify(deflate)(view)]);
  memory.close();
  await collectGarbage();
  expect((await compressed[0])?.length).toBeGreaterThan(0);
});
