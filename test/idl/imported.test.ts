// Imported bindings against objects that C++ and Wine implement.
import koffi from 'koffi';
import { copyFileSync, readFileSync } from 'node:fs';
import * as tscom from 'tscom';
import { createInstance, fromRaw, wrap } from 'tscom';
import { importIdl } from 'tscom/idl';
import ts from 'typescript';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { peerPath, projectPath, runCli, tempFolder } from '../support/index.js';

const LOCALE_USER_DEFAULT = 0x400;

const folder = tempFolder();
const idl = projectPath('test/peers/imported-peer/workshop.idl');
const make = (name: string, type: any): any =>
  fromRaw(BigInt(koffi.load(peerPath('imported-peer')).func(`uintptr_t make_${name}()`)()), type);

afterAll(() => folder[Symbol.dispose]());

function load(source: string): Record<string, any> {
  const compilerOptions = { module: ts.ModuleKind.CommonJS, target: ts.ScriptTarget.ES2022 };
  const exports = {};
  new Function('exports', 'require', ts.transpile(source, compilerOptions))(exports, () => tscom);
  return exports;
}

async function imported(source: string, out: string) {
  const { code, stderr } = await runCli(['import', source, '--out', out, '--quiet'], { cwd: folder.path });
  expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
  return readFileSync(folder.file(out), 'utf8');
}

describe.each([
  ['IDL, as TypeScript', async () => importIdl(idl).text],
  ['a type library, as JavaScript', () => imported(peerPath('workshop.tlb'), 'workshop.js')],
])('bindings from %s', (_, text) => {
  let bindings: Record<string, any>;
  beforeAll(async () => void (bindings = load(await text())), 120_000);

  test('assign a property that has an [lcid], and keep its put_ function', () => {
    using workshop = make('workshop', bindings.IWorkshop);
    workshop.Visible = true;
    expect([workshop.LastLocale, workshop.Visible]).toEqual([LOCALE_USER_DEFAULT, true]);
    workshop.put_Visible(0x407, false);
    expect([workshop.LastLocale, workshop.Visible, workshop.LastLocale]).toEqual([0x407, false, LOCALE_USER_DEFAULT]);
  });

  test('assign a property whose setter takes a VARIANT*', () => {
    using workshop = make('workshop', bindings.IWorkshop);
    workshop.Look = 'oak';
    expect(workshop.Look).toBe('oak');
    workshop.put_Look(7);
    expect(workshop.Look).toBe(7);
  });

  test('have an array filled in place, in both directions', () => {
    using workshop = make('workshop', bindings.IWorkshop);
    expect(workshop.GetCentre([0, 'old', 0])).toEqual([0.5, 1.5, 2.5]);
    const other = (xyz: number[]) => ({
      ...{ Visible: true, put_Visible() {}, Look: 0, put_Look() {}, LastLocale: 0, AskCentre: () => 0 },
      GetCentre: () => xyz,
    });
    using fitting = wrap(other([0.25, 0.5, 1.5]), bindings.IWorkshop);
    expect(workshop.AskCentre(fitting)).toBe(2.25);
    using _quiet = tscom.onImplementationError(() => {});
    expect(() => workshop.AskCentre(other([0.5]))).toThrow(
      expect.objectContaining({ hresult: tscom.HResult.DISP_E_ARRAYISLOCKED }),
    );
  });

  test("keep a struct's GUID", () => {
    expect(bindings.Sample.model.guid).toBe('7e57c0de-1d18-4000-8000-000000000003');
  });
});

test('only the filled part of an allocated array is read and freed', () => {
  using names = make('names', load(importIdl(idl).text).IWorkshopNames);
  expect(names.Names(8)).toEqual(['saw', 'plane']);
});

test("a collection's items have the interface that its Item gives", async () => {
  const { DOMDocument60, IXMLDOMDocument2 } = load(await imported('msxml6.dll', 'msxml.js'));
  using document: any = createInstance(DOMDocument60, IXMLDOMDocument2);
  document.loadXML('<a><b>x</b><b>y</b></a>');
  const texts = tscom.withScope(() => Array.from(document.selectNodes('//b'), (node: any) => node.text));
  expect(texts).toEqual(['x', 'y']);
}, 120_000);

test('importlib brings the types, constants and interfaces of the library', async () => {
  copyFileSync(peerPath('workshop.tlb'), folder.file('workshop.tlb'));
  folder.write(
    'annex.idl',
    `library Annex {
       importlib("workshop.tlb");
       [dual, uuid(7e57c0de-1d18-4000-8000-000000000011)] interface IAnnex : IWorkshop {
         HRESULT Cut([in] Millimetres width, [in] Sample* sample, [in, defaultvalue(Gloss)] Finish finish, [out, retval] IWorkshop** where);
       };
     };`,
  );
  const text = await imported('annex.idl', 'annex.ts');
  expect(text).toContain('class IAnnex extends IWorkshop');
  expect(text).toContain("FinishType('finish').default(2)");
  expect(text).toContain('Cut!: (width: number, sample: Sample, finish?: Finish) => ComPtr<IWorkshop>;');
  expect(load(text).IAnnex).toBeTypeOf('function');
}, 120_000);

describe('a type library that imports another', () => {
  async function importAnnex(files: Record<string, string>, ...flags: string[]) {
    using own = tempFolder({ 'app/readme': '', 'shared/readme': '' });
    for (const [to, from] of Object.entries({ 'app/annex.tlb': 'annex.tlb', ...files }))
      copyFileSync(peerPath(from), own.file(to));
    return await runCli(['import', 'app/annex.tlb', ...flags], { cwd: own.path });
  }

  test.each([
    ['beside it', { 'app/workshop.tlb': 'workshop.tlb' }, []],
    ['in a folder of --include', { 'shared/workshop.tlb': 'workshop.tlb' }, ['--include', 'shared']],
  ])(
    'has the types of one that is %s',
    async (_, files, flags) => {
      const { stdout, stderr } = await importAnnex(files, ...flags);
      expect(stderr).toMatch(/^gap: IRack.WeighAll: .* how many elements 'weights' has\nThe output: /);
      expect(stdout).toContain('Weigh!: (nFlags: number) => number;');
      expect(stdout).toContain('Polish!: (finish: Finish) => void;');
      expect(stdout).toContain('class ILargeWorkshop extends IWorkshop');
    },
    120_000,
  );

  test.each([
    ['not found', {}],
    ['the file of that name is not version 1.0 of', { 'app/workshop.tlb': 'annex.tlb' }],
  ])(
    'names one that is missing: %s',
    async (why, files) => {
      const { stdout, stderr } = await importAnnex(files);
      expect(stderr).toContain(`gap: IAnnex.Polish: it has a type from workshop.tlb (${why}`);
      expect(stderr).toContain(`not imported: ILargeWorkshop: it extends an interface from workshop.tlb (${why}`);
      expect(stdout).toContain('Sweep!: () => void;');
    },
    120_000,
  );
});
