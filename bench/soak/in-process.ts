import { wrap } from 'tscom';
import { check } from './checks.js';
import { counts, ISoak, Soak } from './server.js';
import { describeUsage, measureUsage } from './usage.js';

const MIB = 2 ** 20;

function timed(work: () => void): number {
  const start = performance.now();
  work();
  return performance.now() - start;
}

/** Does a tenth of the work to warm up, a tenth to time, and then all of it, with no turn of the loop in between. */
async function scales(title: string, total: number, work: (count: number) => void): Promise<void> {
  console.log(title);
  work(total / 10);
  const tenth = timed(() => work(total / 10));
  const before = await measureUsage();
  const whole = timed(() => work(total));
  const after = await measureUsage();
  console.log(`  before: ${describeUsage(before)}\n  after:  ${describeUsage(after)}`);
  check(
    whole < 15 * tenth,
    `ten times the work took ${(whole / tenth).toFixed(1)} times as long (${whole.toFixed(0)} ms)`,
  );
  // The slack is for V8, which sizes its young generation by the rate of allocation.
  check(after.memory - before.memory < 24 * MIB && after.heap - before.heap < MIB, 'memory levels off');
  check(after.handles <= before.handles + 2, 'handles level off');
}

async function keepManyAlive(count: number): Promise<void> {
  console.log(`${count.toLocaleString('en')} objects alive at once, each with a pointer`);
  const before = await measureUsage();
  const pointers = Array.from({ length: count }, () => wrap(new Soak(), ISoak));
  const full = await measureUsage();
  const each = (bytes: number) => Math.round(bytes / count);
  console.log(
    `  ${each(full.memory - before.memory)} resident bytes each, ${each(full.heap - before.heap)} of them on the heap`,
  );
  check(
    pointers.every((pointer, index) => pointer.Add(index, 1) === index + 1),
    'every one answers',
  );
  for (const pointer of pointers) pointer[Symbol.dispose]();
  check(counts.live === 0 && full.handles <= before.handles + 2, 'all are released, and none took a handle');
}

export async function soakInProcess(): Promise<void> {
  console.log(`Before COM starts: ${describeUsage(await measureUsage())}`);
  // Starting COM takes handles of its own.
  wrap(new Soak(), ISoak)[Symbol.dispose]();
  // First, while the heaps have no spare room that would hide what the objects cost.
  await keepManyAlive(100_000);
  {
    using soak = wrap(new Soak(), ISoak);
    await scales('10 million calls, through the vtable both ways', 10_000_000, (count) => {
      for (let index = 0; index < count; index += 10) {
        for (let inner = 0; inner < 6; inner++) soak.Add(index, inner);
        soak.Echo('some text');
        soak.Reflect(['a', index]);
        soak.CallBack(soak);
      }
    });
  }
  await scales('a million objects made and released', 1_000_000, (count) => {
    for (let index = 0; index < count; index += 2) {
      using parent = wrap(new Soak(), ISoak);
      parent.Spawn()[Symbol.dispose]();
    }
  });
  check(counts.live === 0, `${counts.live} objects are left`);
}
