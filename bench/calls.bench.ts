// `Add(a, b)` beside koffi written by hand, and then with each thing that might put it on a slower path.
import koffi from 'koffi';
import assert from 'node:assert/strict';
import { randomUUID } from 'node:crypto';
import { runInThisContext } from 'node:vm';
import { asRaw, defineInterface, fromRawBorrowed, type InterfaceType, IUnknown, method, t, wrap } from 'tscom';
import { Library } from 'tscom/win32';
import { peerPath } from '../test/support/index.js';
import { compare, faster, type Keep, type Side, within } from './harness/index.js';

const library = koffi.load(peerPath('calls'));
const createCalculator = library.func('void* CreateCalculator()');
const countLoop = library.func('int CountLoop(void* target, int count)');
const Add = koffi.proto('int Add(void* self, int a, int b, void* sum)');

// Each library enters the loop in its own way, as it would any function that calls back.
const loopByHand = library.func('int AddLoop(const uint64_t* targets, int targetCount, int count)');
const ownLoop = new Library(peerPath('calls')).declare(
  'AddLoop',
  [t.array(t.u64, 'width')('targets'), t.i32('width').implied(), t.i32('count')],
  t.returns(t.i32),
);

const [a, b] = [t.i32('a'), t.i32('b')];
const declare = (members: Record<string, any>, base: InterfaceType = IUnknown): InterfaceType<any> =>
  defineInterface(randomUUID(), { name: 'ICalculator', extends: base }, members);
const declarePlain = () => declare({ Add: method([a, b], t.i32) });

let copies = 0;

/** A loop with a call site of its own, which takes turns among the targets. */
function loopOver(targets: unknown[], call: string): Side {
  const source = `(targets) => (count) => {
    let total = 0;
    for (let index = 0, next = 0; index < count; index++) {
      const target = targets[next];
      if (++next === targets.length) next = 0;
      total = ${call};
    }
    return total;
  } // ${copies++}`;
  const loop = runInThisContext(source)(targets);
  return (count) => assert.equal(loop(count), count);
}

const native = (keep: Keep, type: InterfaceType) => keep(fromRawBorrowed(createCalculator(), type));
const plainCalls = (keep: Keep) => loopOver([native(keep, declarePlain())], 'target.Add(total, 1)');

compare('scalars: TypeScript calls C++', {
  peer: 'koffi by hand',
  must: faster(3),
  aim: faster(6),
  setup(keep) {
    const self: bigint = createCalculator();
    const add = koffi.decode(koffi.decode(koffi.decode(self, 'void*'), 24, 'void*'), Add);
    const call = 'target.add(target.self, total, 1, target.sum) < 0 ? NaN : target.sum[0]';
    return { ours: plainCalls(keep), peer: loopOver([{ self, add, sum: new Int32Array(1) }], call) };
  },
});

const zeros = ['c', 'd', 'e', 'f', 'g'].map((name) => t.i32(name));
const OUTGOING: Record<string, (keep: Keep) => Side> = {
  'seven arguments': (keep) => {
    const type = declare({ Add: method([a, b], t.i32), Sum: method([a, b, ...zeros], t.i32) });
    return loopOver([native(keep, type)], 'target.Sum(total, 1, 0, 0, 0, 0, 0)');
  },
  'an optional argument': (keep) =>
    loopOver([native(keep, declare({ Add: method([a, b.optional()], t.i32) }))], 'target.Add(total + 1)'),
  'a default': (keep) =>
    loopOver([native(keep, declare({ Add: method([a, b.default(1)], t.i32) }))], 'target.Add(total)'),
  'a base and a derived interface at one call site': (keep) => {
    const base = declarePlain();
    return loopOver([native(keep, base), native(keep, declare({}, base))], 'target.Add(total, 1)');
  },
  'an incoming call around it': (keep) => {
    const server = keep(wrap<any>({ Run: plainCalls(keep) }, declare({ Run: method([t.i32('count')]) })));
    return (count) => server.Run(count);
  },
};

for (const [name, ours] of Object.entries(OUTGOING)) {
  compare(`scalars: TypeScript calls C++, with ${name}`, {
    peer: 'the plain call',
    must: within(1.9),
    setup: (keep) => ({ ours: ours(keep), peer: plainCalls(keep) }),
  });
}

/** A COM object by hand: a vtable whose Add is a registered koffi callback. */
function koffiCalculator(keep: Keep): bigint {
  const callback = koffi.register((_self: bigint, one: number, other: number, sum: bigint) => {
    koffi.encode(sum, koffi.types.int, one + other);
    return 0;
  }, koffi.pointer(Add));
  const memory = koffi.alloc('uint64_t', 5);
  const address = koffi.address(memory);
  koffi.encode(memory, 'uint64_t', [address + 8n, 0n, 0n, 0n, koffi.address(callback)], 5);
  keep(() => (koffi.unregister(callback), koffi.free(memory)));
  return address;
}

/** An instance of a new class. */
const calculator = (more = '') =>
  runInThisContext(`new (class { Add(a, b) { return a + b; } ${more} }) // ${copies++}`);

const INCOMING: Record<string, (keep: Keep) => bigint[]> = {
  '': (keep) => [asRaw(keep(wrap(calculator(), declarePlain())))],
  ', in a class with an async method': (keep) => {
    const type = declare({ Add: method([a, b], t.i32), Wait: method([]) });
    return [asRaw(keep(wrap(calculator('async Wait() {}'), type)))];
  },
  ', with two classes behind the interface': (keep) => {
    const type = declarePlain();
    return [calculator(), calculator()].map((own) => asRaw(keep(wrap(own, type))));
  },
  ', over 32 interfaces': (keep) => Array.from({ length: 32 }, () => asRaw(keep(wrap(calculator(), declarePlain())))),
};

for (const [variation, create] of Object.entries(INCOMING)) {
  compare(`scalars: C++ calls TypeScript${variation}`, {
    peer: 'a registered koffi callback',
    must: faster(3.5),
    aim: faster(5),
    setup(keep) {
      const ours = BigUint64Array.from(create(keep));
      const theirs = ours.map(() => koffiCalculator(keep));
      const check = (total: number, count: number) => assert.equal(total, ((count - 1) & 0xffff) + 1);
      return {
        ours: (count) => check(ownLoop(ours, count), count),
        peer: (count) => check(loopByHand(theirs, theirs.length, count), count),
      };
    },
  });
}

compare('AddRef, Release and QueryInterface from C++', {
  peer: 'a C++ class with an atomic count',
  must: within(1.5),
  aim: within(1.1),
  setup(keep) {
    const type = defineInterface('3d5b8f20-91c4-4e6a-b702-000000000000', { name: 'ICounted', extends: IUnknown }, {});
    const counting = (target: bigint) => (count: number) => assert.equal(countLoop(target, count), count);
    return { ours: counting(asRaw(keep(wrap({}, type)))), peer: counting(createCalculator()) };
  },
});
