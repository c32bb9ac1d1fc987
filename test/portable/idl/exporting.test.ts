import fc from 'fast-check';
import { readFileSync } from 'node:fs';
import { comInterface, IDispatch, IUnknown, method, t } from 'tscom';
import { emitHeader, emitIdl, type LibraryModel } from 'tscom/idl';
import { describe, expect, test } from 'vitest';
import { describeLibrary } from '../../../framework/ground/declarations/library.js';
import { problemInSignature, recordLayoutOf } from '../../../framework/model/index.js';
import { emitCSharp } from '../../../idl/csharp/emit-csharp.js';
import { projectPath, runCli, runProgram, tempFolder } from '../../support/index.js';
import { freshGuid, importText, load, systemIdl, typeErrors } from './support.js';

const fixture = projectPath('test/portable/idl/fixtures/everything.ts');
const libraryOf = (source: string) => describeLibrary(Object.values(load(source)));
const everything = libraryOf(readFileSync(fixture, 'utf8'));

/** A module lists its exports by name, so their order means nothing. */
function comparable(library: LibraryModel) {
  const byName = (items: readonly { name: string }[]) => Object.fromEntries(items.map((item) => [item.name, item]));
  return structuredClone({ ...library, types: byName(library.types), interfaces: byName(library.interfaces) });
}

test.each([
  ['t.fixedString', t.fixedString(16)],
  ['t.fixedArray', t.pointer(t.fixedArray(t.i32, 3))],
])('a method that returns a %s is refused, since no C declaration can say it', (name, type) => {
  @comInterface(freshGuid())
  abstract class ILabel extends IUnknown {
    @method([], t.returns(type as any)) Text!: () => any;
  }
  for (const emit of [emitIdl, emitHeader, emitCSharp]) {
    expect(() => emit(describeLibrary([ILabel]))).toThrow(`ILabel.Text: a native method cannot return a ${name}`);
  }
});

describe('TypeScript to IDL to TypeScript', () => {
  test('gives the same model for every form of declaration, in a module that type-checks', () => {
    const { text, omissions } = importText(emitIdl(everything));
    expect(omissions).toEqual([]);
    expect(comparable(libraryOf(text))).toStrictEqual(comparable(everything));
    expect(typeErrors([text], { experimentalDecorators: true })).toEqual([]);
  });

  test('gives the same model for random signatures', () => {
    const simple = Object.values(t).filter((type) => typeof type === 'function' && 'model' in type) as any[];
    const named = [
      t.ref(IUnknown),
      t.struct('Spot', { x: t.i16, tag: t.bstr }),
      t.enum('Level', { Low: 1 }, { base: t.i16 }),
    ];
    const leaf = fc.constantFrom(...simple, ...named);
    const orNullable = (type: any) =>
      fc
        .boolean()
        .map((isNullable) =>
          isNullable && /str$|pointer|rray$/.test(type.model.kind) && type.model.kind !== 'fixedArray'
            ? t.nullable(type)
            : type,
        );
    const element = leaf.chain(orNullable);
    const type = fc
      .oneof(
        leaf,
        element.map((inner) => t.pointer(inner)),
        element.map((inner) => t.array(inner, 'count')),
        element.map((inner) => t.allocatedArray(inner, 'count')),
        element.map((inner) => t.fixedArray(inner, 3)),
        element.map((inner) => t.safeArray(inner)),
        fc.constantFrom(t.stringBuffer('count'), t.stringBuffer(9, { ansi: true }), t.fixedString(5)),
      )
      .chain(orNullable);
    const modifiers = fc.tuple(fc.constantFrom('', 'out', 'inOut'), fc.constantFrom('', '', 'optional'));
    const modified = (parameter: any, names: string[]) =>
      names.reduce((result, name) => (name ? result[name]() : result), parameter);
    const parameters = fc
      .tuple(fc.array(fc.tuple(type, modifiers), { maxLength: 3 }), modifiers)
      .map(([list, ofCount]) => [
        ...list.map(([of, names], index) => modified(of(`p${index}`), names)),
        modified(t.u32('count'), ofCount),
      ])
      .filter((list) => !problemInSignature({ parameters: list.map(({ model }) => model) }));

    fc.assert(
      fc.property(parameters, fc.string({ unit: 'grapheme', minLength: 1 }), fc.boolean(), (list, help, isDual) => {
        abstract class IRandom extends (isDual ? IDispatch : IUnknown) {}
        (method(list, { help }) as any)(IRandom.prototype, 'Call');
        comInterface(freshGuid())(IRandom);
        const library = describeLibrary([IRandom]);
        expect(comparable(libraryOf(importText(emitIdl(library)).text))).toStrictEqual(comparable(library));
      }),
      { seed: Number(process.env.FUZZ_SEED ?? 7), numRuns: Number(process.env.FUZZ_RUNS ?? 200) },
    );
  });
});

test('tscom export writes the same files each time', async () => {
  using folder = tempFolder();
  const outcome = await runCli(['export', fixture, '--idl', folder.file('a/x.idl'), '--header', folder.file('x.h')]);
  expect(outcome.code).toBe(0);
  expect(outcome.stderr).toMatch(/^tscom: warning: early-bound VBA cannot pass an array .* ICanvas\.Table; .*\n$/);
  const library = describeLibrary(
    Object.entries(load(readFileSync(fixture, 'utf8')))
      .sort(([a], [b]) => (a < b ? -1 : 1))
      .map(([, value]) => value),
  );
  expect(readFileSync(folder.file('a/x.idl'), 'utf8')).toBe(emitIdl(library));
  expect(readFileSync(folder.file('x.h'), 'utf8')).toBe(emitHeader(library));
  expect(await runCli(['export', fixture])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('say what to write'),
  });
});

// `npm run generate:test-headers` rewrites it.
test("the C++ client's header is what its declarations generate", async () => {
  const library = libraryOf(readFileSync(projectPath('test/idl/gauge.ts'), 'utf8'));
  await expect(emitHeader(library)).toMatchFileSnapshot('../../peers/header-client/gauge.h');
});

describe.runIf(systemIdl)('other compilers', () => {
  test('widl makes a header and proxies of our IDL, and C++ finds our layouts in its header and in ours', async () => {
    const layouts = everything.types.flatMap((type) => {
      if (type.kind === 'enum') return [];
      const { size, offsets } = recordLayoutOf(type);
      const fields = type.fields.flatMap(({ name }, index) =>
        /^(class|Color)$/.test(name) ? [] : `offsetof(${type.name}, ${name}) == ${offsets[index]}`,
      );
      return [`sizeof(${type.name}) == ${size}`, ...fields].map((claim) => `static_assert(${claim});`);
    });
    const uses =
      'static_assert(__uuidof(ICanvas).Data4[7] == 5 && __uuidof(Canvas).Data4[7] == 8 && Shape_Rectangle == 1);';
    using folder = tempFolder({
      'x.idl': emitIdl(everything),
      'ours.h': emitHeader(everything),
      ...Object.fromEntries(
        ['ours', 'widl'].map((name) => [`${name}.cpp`, [`#include "${name}.h"`, ...layouts, uses].join('\n')]),
      ),
    });
    const run = (program: string, ...args: string[]) =>
      runProgram(`x86_64-w64-mingw32-${program}`, args, { cwd: folder.path });
    const clean = { code: 0, stderr: '' };
    expect(await run('widl', '-I', systemIdl!, '-h', '-o', 'widl.h', 'x.idl')).toMatchObject(clean);
    expect(await run('widl', '-I', systemIdl!, '-p', '-Oif', 'x.idl')).toMatchObject(clean);
    expect(
      await run('g++', '-std=c++17', '-Wall', '-Wextra', '-Werror', '-fsyntax-only', 'ours.cpp', 'widl.cpp'),
    ).toMatchObject(clean);
  });

  test('a sample of the system IDL files agrees with tsc, widl and the C++ compiler', async () => {
    const files = ['shobjidl.idl', 'windows.foundation.idl'];
    const script = [projectPath('scripts/corpus/compare.ts'), ...files];
    const { code, stdout } = await runProgram(process.execPath, ['--import', projectPath('dist/loader.js'), ...script]);
    expect(stdout).toMatch(
      /loaded 2 files; the coverage is that of 1[^]*Compared [1-9]\d\d interfaces and [1-9]\d+ structs[^]*No differences/,
    );
    expect(code).toBe(0);
  });
});
