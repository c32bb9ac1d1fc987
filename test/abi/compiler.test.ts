// Generated code against the interpreter, over random signatures and values. Each call goes out through one, past a tap
// that notes the native bytes, and in through the same.
import fc from 'fast-check';
import koffi from 'koffi';
import { randomUUID } from 'node:crypto';
import {
  asRaw,
  defineInterface,
  fromRawBorrowed,
  isSameObject,
  IUnknown,
  method,
  onImplementationError,
  t,
  trackLeaks,
  withScope,
  wrap,
} from 'tscom';
import { afterAll, expect, test } from 'vitest';
import { projectPath, runProgram, runScript } from '../support/index.js';
import { anyText, probe } from './routes.js';

const silence = onImplementationError(() => {});
afterAll(() => silence[Symbol.dispose]());

const token = probe.NewToken();
const TOKEN = Symbol('the token');

/** A type, its values, and how to show its native bytes at an address. */
interface Sample {
  type: any;
  values: fc.Arbitrary<unknown>;
  size: number;
  register?: 'f32' | 'f64';
  show?: (address: bigint) => unknown;
}

const bytesAt = (address: bigint, size: number) => Buffer.from(koffi.decode(address, 'uint8_t', size)).toString('hex');
const pointee = (show: (pointer: bigint) => unknown) => (address: bigint) => {
  const pointer = koffi.decode(address, 'void*');
  return pointer ? show(pointer) : null;
};
const integers = (min: number, max: number) => fc.oneof(fc.integer({ min, max }), fc.constantFrom(min, max));
const plainText = anyText.map((text) => text.replaceAll('\0', ''));
const point = fc.record({ x: integers(-128, 127), y: integers(0, 65535) }, { noNullPrototype: true });
const POINT = t.struct('POINT', { x: t.i8, y: t.u16 });

const SAMPLES: Sample[] = [
  { type: t.i8, size: 1, values: integers(-128, 127) },
  { type: t.u16, size: 2, values: integers(0, 65535) },
  { type: t.i32, size: 4, values: integers(-(2 ** 31), 2 ** 31 - 1) },
  { type: t.u32, size: 4, values: integers(0, 2 ** 32 - 1) },
  { type: t.i64, size: 8, values: fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n) },
  { type: t.f32, size: 4, values: fc.float(), register: 'f32' },
  { type: t.f64, size: 8, values: fc.double(), register: 'f64' },
  { type: t.variantBool, size: 2, values: fc.boolean() },
  { type: t.guid, size: 16, values: fc.uuid() },
  { type: POINT, size: 4, values: point },
  {
    type: t.struct('LINE', { from: POINT, weight: t.f64, to: POINT }),
    size: 24,
    values: fc.record({ from: point, weight: fc.double(), to: point }, { noNullPrototype: true }),
  },
  {
    type: t.fixedArray(t.u8, 5000),
    size: 5000,
    values: fc.nat(255).map((byte) => new Uint8Array(5000).fill(byte)),
  },
  {
    type: t.bstr,
    size: 8,
    values: fc.oneof(anyText, fc.constant('long'.repeat(600))),
    show: pointee((text) => bytesAt(text - 4n, koffi.decode(text - 4n, 'uint32_t') + 6)),
  },
  { type: t.wstr, size: 8, values: plainText, show: pointee((text) => koffi.decode.string16(text)) },
  {
    type: t.ref(IUnknown),
    size: 8,
    values: fc.constantFrom(TOKEN, null),
    show: pointee((own) => own === asRaw(token)),
  },
  {
    type: t.variant,
    size: 24,
    values: fc.oneof(fc.integer(), fc.boolean(), anyText, fc.constant(null), fc.array(fc.integer(), { maxLength: 2 })),
    show: (address) => bytesAt(address, 2),
  },
  {
    type: t.struct('OWNER', { name: t.bstr, object: t.ref(IUnknown) }),
    size: 16,
    values: fc.record({ name: anyText, object: fc.constantFrom(TOKEN, null) }, { noNullPrototype: true }),
    show: (address) => koffi.decode(address + 8n, 'void*') === asRaw(token),
  },
];

const WRONG = fc.constantFrom<unknown>(undefined, null, 0.5, 2 ** 40, 'a\0b', {}, [[]], Symbol.iterator);

const parameters = fc.constantFrom(...SAMPLES).chain((sample) => {
  const counted = fc.array(sample.values, { maxLength: 3 });
  return fc.boolean().chain((flag) => {
    const isArray = flag && sample.size <= 8;
    const values = isArray ? counted : sample.values;
    return fc.record({
      sample: fc.constant(sample),
      isArray: fc.constant(isArray),
      direction: fc.constantFrom('in', 'in', 'out', 'inOut'),
      isOptional: fc.constantFrom(false, false, true),
      sent: values,
      given: values,
    });
  });
});

const calls = fc.record({
  parameters: fc.array(parameters, { maxLength: 8 }),
  ending: fc.constantFrom('hresult', 'hresult', 'successCodes', 'value'),
  isNested: fc.boolean(),
  fault: fc.option(fc.record({ at: fc.constantFrom('sent', 'given', 'throw'), position: fc.nat(), value: WRONG }), {
    freq: 2,
  }),
});
type Call = typeof calls extends fc.Arbitrary<infer Value> ? Value : never;

/** Swaps the token for a mark, or back, and makes every list an array. */
function swap(value: any, isTowardsCom: boolean): unknown {
  if (value === TOKEN) return isTowardsCom ? token : TOKEN;
  if (typeof value !== 'object' || value === null) return value;
  if (Symbol.dispose in value) return isSameObject(value, token) && TOKEN;
  if (Array.isArray(value) || ArrayBuffer.isView(value))
    return Array.from(value as unknown[], (own) => swap(own, isTowardsCom));
  return Object.fromEntries(Object.entries(value).map(([key, own]) => [key, swap(own, isTowardsCom)]));
}

const declare = (Run: any) => defineInterface(randomUUID(), { name: 'IRandom', extends: IUnknown }, { Run }) as any;
const IStarter = declare(method([]));

function declarationOf({ parameters, ending }: Call) {
  const list = parameters.flatMap(({ sample, isArray, direction, isOptional }, index) => {
    const type = !isArray ? sample.type : (direction === 'out' ? t.allocatedArray : t.array)(sample.type, `n${index}`);
    const direct = (own: any) => (direction === 'in' ? own : own[direction]());
    const parameter = direct(type(`p${index}`));
    const count = direct(t.u32(`n${index}`)).implied();
    return isArray ? [parameter, count] : [isOptional ? parameter.optional() : parameter];
  });
  return declare(
    ending === 'value' ? method(list, t.returns(t.i32)) : method(list, { successCodes: ending === 'successCodes' }),
  );
}

/** An object that passes the call's words on as they are, and notes what they mean before and after. */
function tap({ parameters }: Call, target: bigint, notes: unknown[]): bigint {
  const cell = koffi.address(koffi.alloc('uint64_t', 1));
  const words = parameters.flatMap(({ sample, isArray, direction }) => {
    const isInRegister = direction === 'in' && !isArray && [1, 2, 4, 8].includes(sample.size);
    const own = { sample, isArray, direction, isInRegister };
    const count = { sample: SAMPLES[3], isArray: false, direction, isInRegister: direction === 'in' };
    return isArray ? [own, count] : [own];
  });
  const list = words.map(({ sample, isInRegister }, index) =>
    Object(t)[(isInRegister && sample.register) || 'u64'](`w${index}`),
  );
  const IRaw = declare(method(list, t.returns(t.i32)));
  const next = fromRawBorrowed<any>(target, IRaw);
  const note = (values: any[], skipped: string) =>
    words.map(({ sample, isArray, direction, isInRegister }, index) => {
      const show = sample.show ?? ((address: bigint) => bytesAt(address, sample.size));
      if (direction === skipped || typeof values[index] === 'number') return direction === skipped || values[index];
      if (isInRegister) return (koffi.encode(cell, 'uint64_t', values[index]), show(cell));
      if (values[index] === 0n) return null;
      if (!isArray) return show(values[index]);
      const count = direction === 'in' ? Number(values[index + 1]) : koffi.decode(values[index + 1], 'uint32_t');
      const first = direction === 'out' ? koffi.decode(values[index], 'void*') : values[index];
      return Array.from({ length: count }, (_, element) => show(first + BigInt(element * sample.size)));
    });
  const Run = (...values: unknown[]) => {
    notes.push(note(values, 'out'));
    const result = next.Run(...values);
    notes.push(note(values, 'in'), result);
    return result;
  };
  return asRaw(wrap<any>({ Run }, IRaw));
}

function run(call: Call) {
  const { parameters, ending, fault } = call;
  const valuesAt = (side: 'sent' | 'given') =>
    parameters.map((own, index) =>
      fault?.at === side && fault.position % parameters.length === index ? fault.value : own[side],
    );
  const isInput = (_: unknown, index: number) => parameters[index].direction !== 'out';
  const inputs = valuesAt('sent').filter(isInput);
  // A null pointer for an optional input is one that was left out.
  const arriving = parameters.map(({ sent, sample, direction, isOptional }) =>
    sent === null && sample.size === 8 && direction === 'in' && isOptional ? undefined : sent,
  );
  const outputs = valuesAt('given').flatMap((value, index): [string, unknown][] => {
    const { direction, isArray, sent } = parameters[index];
    // An [in, out] array has only the room that it came with.
    const fitted =
      isArray && direction === 'inOut' && Array.isArray(value) ? value.slice(0, (sent as []).length) : value;
    return direction === 'in' ? [] : [[`p${index}`, fitted]];
  });
  if (ending !== 'hresult') outputs.push(ending === 'value' ? ['result', 7] : ['hresult', 1]);
  const answer = outputs.length > 1 || ending === 'successCodes' ? Object.fromEntries(outputs) : outputs.at(0)?.[1];

  const seen = { bytes: [] as unknown[], received: undefined as unknown, result: undefined as unknown, error: '' };
  const before = probe.GetTally();
  using tracker = trackLeaks();
  withScope(() => {
    const IRandom = declarationOf(call);
    const Run = (...values: unknown[]) => {
      seen.received = swap(values, false);
      if (fault?.at === 'throw') throw new Error('broke');
      return swap(answer, true);
    };
    const pointer = fromRawBorrowed<any>(tap(call, asRaw(wrap<any>({ Run }, IRandom)), seen.bytes), IRandom);
    const start = () => {
      try {
        seen.result = withScope(() => swap(pointer.Run(...(swap(inputs, true) as unknown[])), false));
      } catch (error) {
        seen.error = String(error);
      }
    };
    // A call inside another has its record further up the frame.
    if (call.isNested) wrap<any>({ Run: start }, IStarter).Run();
    else start();
  });
  expect([probe.GetTally(), tracker.report()]).toEqual([before, '']);
  return {
    seen,
    references: referencesToToken(),
    wanted: { received: swap(arriving.filter(isInput), false), result: swap(answer, false), error: '' },
  };
}

function referencesToToken(): number {
  const vtable = koffi.decode(asRaw(token), 'void*');
  const [, references] = [1, 2].map((slot) =>
    koffi.call(koffi.decode(vtable, 8 * slot, 'void*'), COUNTER, asRaw(token)),
  );
  return references;
}
const COUNTER = koffi.proto('uint32_t', ['void*']);

let refusals = 0;

function withoutGeneratedCode<Result>(body: () => Result): Result {
  const original = Function;
  const construct = () => {
    refusals++;
    throw new EvalError('generated code is forbidden');
  };
  globalThis.Function = new Proxy(original, { construct });
  try {
    return body();
  } finally {
    globalThis.Function = original;
  }
}

test('generated code and the interpreter agree on bytes, results, errors and reference counts', () => {
  const references = referencesToToken();
  const outcomes = new Set<string>();
  fc.assert(
    fc.property(calls, (call) => {
      const generated = run(call);
      const earlier = refusals;
      expect(withoutGeneratedCode(() => run(call))).toEqual(generated);
      expect(refusals).toBeGreaterThan(earlier);
      expect(generated.references).toBe(references);
      // Two that agree could both be wrong.
      if (!call.fault) expect(generated.seen).toMatchObject(generated.wanted);
      outcomes.add(generated.seen.error.split(':')[0]);
    }),
    { numRuns: 300 },
  );
  expect(outcomes).toEqual(new Set(['', 'ComError', 'RangeError', 'TypeError']));
});

test('a program runs where the runtime forbids generated code', async () => {
  const env = { NODE_OPTIONS: '--disallow-code-generation-from-strings' };
  const { stdout } = await runScript(projectPath('test/abi/fixtures/no-generated-code.ts'), [], { env });
  expect(stdout.trim()).toBe('EvalError 5 5 {"x":2,"y":1}');
});

test("a stack names tscom's functions without a source map", async () => {
  const script = `import { t } from 'tscom'; try { t.struct('A', {}, { peck: 1 }) } catch ({ stack }) { console.log(stack) }`;
  const { stdout } = await runProgram(process.execPath, ['--input-type=module', '-e', script], { cwd: projectPath() });
  expect(stdout).toMatch(/at checkOptions \(.*chunk-/);
});
