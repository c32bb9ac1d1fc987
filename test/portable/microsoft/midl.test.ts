import { readFileSync, rmSync } from 'node:fs';
import { emitHeader, emitIdl, type LibraryModel } from 'tscom/idl';
import { describe, expect, test } from 'vitest';
import { describeLibrary } from '../../../framework/ground/declarations/library.js';
import { canUseMidl, runMidl } from '../../../scripts/lib/midl.js';
import { peerPath, projectPath, runCli, tempFolder } from '../../support/index.js';
import { importText, load } from '../idl/support.js';
import { randomLibrary } from './random-library.js';

const libraryOf = (path: string) => describeLibrary(Object.values(load(readFileSync(projectPath(path), 'utf8'))));

/** The virtual methods of each C++ interface of a header, in order. */
function slotsIn(header: string) {
  const text = header.replace(/\/\*[^]*?\*\//g, '');
  const interfaces = text.matchAll(/MIDL_INTERFACE\("([^"]+)"\)\s*(\w+ : public \w+)\s*\{([^]*?)\};/g);
  return Object.fromEntries(
    Array.from(interfaces, ([, iid, head, body]) => [
      `${head} ${iid.toLowerCase()}`,
      Array.from(body.matchAll(/virtual [^;]*?STDMETHODCALLTYPE (\w+)\(/g), ([, name]) => name),
    ]),
  );
}

/** MIDL writes through Wine's oleaut32, which computes no layouts. The header's slots are compared above. */
function withoutKnownDifferences(description: string) {
  return (
    description
      .replace(/ (size|offset|vtable)=\d+|(?<=^ {2}\w+ '' .*) \d+$/gm, '')
      // Wine counts the inherited members of a dispatch view by those layouts.
      .replace(/^ {2}\w+ '' id=600[01]000\d kind=4\/1 .* flags=1 .*\n( {4}.*\n)*/gm, '')
      .replace(/^ICounter2 .* kind=4 .*\n( .*\n)*/m, '')
      // MIDL stores true in one byte.
      .replaceAll('vt11:255', 'vt11:-1')
      // tscom hides a gap too, and marks a vtable interface for the marshaler, where the IDL's is meant for a proxy.
      .replace(/(?<=Retired .* flags=)41/g, '1')
      .replace(/(?<=^IRecords .* flags=)100/m, '0')
  );
}

function expectSameSlots(library: LibraryModel) {
  using folder = tempFolder({ 'x.idl': emitIdl(library) });
  const { code, messages } = runMidl(folder.file('x.idl'));
  expect(messages.filter((line) => !line.includes(': warning MIDL'))).toEqual([]);
  expect(code).toBe(0);
  const header = readFileSync(folder.file('x.h'), 'utf8');
  const own = library.interfaces.filter(({ system }) => !system);
  expect(Object.keys(slotsIn(header))).toHaveLength(own.length);
  expect(slotsIn(header)).toEqual(slotsIn(emitHeader(library)));
}

const random = randomLibrary(Number(process.env.FUZZ_SEED ?? 7), Number(process.env.FUZZ_RUNS ?? 200));

test('what is hidden from MIDL comes back on import', () => {
  const factsOf = ({ interfaces }: LibraryModel) =>
    interfaces
      .filter(({ system, kind }) => !system && kind !== 'dispatch')
      .map(({ name, methods }) => [
        name,
        methods.map(({ dispid, parameters, returns }) => [dispid, parameters.map(({ type }) => type), returns]),
      ]);
  const copy = importText(emitIdl(random)).library;
  expect(Object.fromEntries(factsOf(copy))).toEqual(Object.fromEntries(factsOf(random)));
});

describe.runIf(canUseMidl('the tests with MIDL'))('MIDL', () => {
  test.each(['everything', 'sample'])('takes the IDL of the %s fixture, and makes the same slots', (name) => {
    expectSameSlots(libraryOf(`test/portable/idl/fixtures/${name}.ts`));
  });

  test('takes the IDL of random declarations, and makes the same slots', () => expectSameSlots(random));

  test("makes a class of another library's interface, which import names if that library is gone", async () => {
    const guid = (last: number) => `uuid(7e57c0de-1d18-4000-8000-00000000010${last})`;
    using folder = tempFolder({
      'parts.idl': `import "oaidl.idl";
        [${guid(0)}] library Parts {
          importlib("stdole2.tlb");
          [object, oleautomation, ${guid(1)}] interface IPart : IUnknown { HRESULT Fit(); }
        }`,
      'engine.idl': `import "oaidl.idl";
        [${guid(2)}] library Engines {
          importlib("stdole2.tlb");
          importlib("parts.tlb");
          [object, oleautomation, ${guid(3)}] interface IEngine : IUnknown { HRESULT Start(); }
          [${guid(4)}] coclass Engine { [default] interface IEngine; interface IPart; }
        }`,
    });
    for (const name of ['parts.idl', 'engine.idl']) expect(runMidl(folder.file(name)).code).toBe(0);
    const importEngine = () => runCli(['import', 'engine.tlb'], { cwd: folder.path });
    expect((await importEngine()).stdout).toContain('implements: [IEngine, IPart]');

    rmSync(folder.file('parts.tlb'));
    const { stdout, stderr } = await importEngine();
    expect(stderr).toContain('not imported: an interface of Engine: it is in parts.tlb (not found');
    expect(stdout).toContain('implements: [IEngine]');
  });

  test('makes the type library that tscom registers', async () => {
    using folder = tempFolder();
    const module = projectPath('test/type-library/fixtures/carried.ts');
    const outputs = ['--idl', folder.file('midl.idl'), '--tlb', folder.file('ours.tlb')];
    expect(await runCli(['export', module, ...outputs])).toMatchObject({ code: 0 });
    expect(runMidl(folder.file('midl.idl'))).toEqual({ code: 0, messages: [] });

    const names = ['Mood', 'Spot', 'Memo', 'ICounter', 'ICounter2', 'IRecords', 'DCounterEvents', 'Counter'];
    const describeFile = async (name: string) => {
      const { stdout } = await runCli(['exec', peerPath('typelib-peer'), 'describe', folder.file(name), ...names]);
      return withoutKnownDifferences(stdout);
    };
    const ours = await describeFile('ours.tlb');
    for (const name of [...names, '  Swap', '  Changing', '    loudly', '  grid']) expect(ours).toContain(`${name} `);
    expect(await describeFile('midl.tlb')).toBe(ours);
  });
});
