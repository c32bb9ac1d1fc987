import { existsSync, readFileSync } from 'node:fs';
import { inspect } from 'node:util';
import * as tscom from 'tscom';
import { describe, expect, test, vi } from 'vitest';
import { describeLibrary } from '../../../framework/ground/declarations/library.js';
import { modelOf } from '../../../framework/ground/declarations/interface-type.js';
import { structWithGuid } from '../../../framework/ground/declarations/records.js';
import { emitIdl } from '../../../idl/index.js';
import { projectPath, runCli, tempFolder } from '../../support/index.js';
import { freshGuid, importText, load } from './support.js';

const fixture = (name: string) => readFileSync(projectPath('test/portable/idl/fixtures', name), 'utf8');

/** All that a module declares, as plain data with no help strings. */
function modelsIn(exports: Record<string, unknown>) {
  const plain = (_: string, value: unknown) => (typeof value === 'bigint' ? `${value}n` : value);
  const text = JSON.stringify(
    describeLibrary(
      Object.entries(exports)
        .sort()
        .map(([, value]) => value),
    ),
    plain,
  );
  return JSON.parse(text, (key, value) => (key === 'help' ? undefined : value));
}

describe('the JavaScript output', () => {
  test.each([
    ['a sample', () => fixture('sample.idl')],
    ['every kind of declaration', () => emitIdl(describeLibrary(Object.values(load(fixture('everything.ts')))))],
  ])('declares what the TypeScript does, for %s', (_, source) => {
    const [script, decorated] = (['js', 'ts'] as const).map((format) => load(importText(source(), { format }).text));
    expect(Object.keys(script).sort()).toEqual(Object.keys(decorated).sort());
    expect(modelsIn(script)).toEqual(modelsIn(decorated));
  });

  test('keeps enums, awkward text, and defaults that JSON cannot hold', () => {
    const guid = freshGuid();
    const { Mode, IFoo, IBar, NOTE } = load(
      importText(
        `typedef enum { Off, On = 5, Lit = 5 } Mode; const char* NOTE = "' \\" \\\\ \${x} \`";
         typedef [uuid(${guid})] struct { long a; } Spot;
         [uuid(*)] interface IFoo : IUnknown {
           HRESULT M([in, defaultvalue(-2)] hyper a, [in, defaultvalue("' \\" \\\\ é")] BSTR b, [in, defaultvalue(-0.0)] double c);
         }
         [uuid(*)] interface IBar : IFoo { HRESULT N([in] IBar* other, [in] IStream* stream); }`,
        { format: 'js' },
      ).text,
    );
    expect(Mode).toEqual({ Off: 0, On: 5, Lit: 5, 0: 'Off', 5: 'Lit' });
    expect(NOTE).toBe('\' " \\ ${x} `');
    expect(structWithGuid(guid)?.name).toBe('Spot');
    expect(modelOf(IFoo).methods[0].parameters.map(({ defaultValue }) => defaultValue)).toEqual([-2n, '\' " \\ é', -0]);
    expect([IBar.name, IBar.prototype instanceof IFoo]).toEqual(['IBar', true]);
    expect(modelOf(IBar).methods).toMatchObject([
      { slot: 4, parameters: [{ type: { name: 'IBar' } }, { type: { iid: tscom.iidOf(tscom.IStream) } }] },
    ]);
  });

  test('reads no member until its interface is used', () => {
    const { text } = importText(
      `[uuid(*)] interface IUnused : IUnknown { HRESULT Never([in] long untouched); }
       [uuid(*)] interface IUsed : IUnknown { HRESULT Use([in] IUnused* other); }`,
      { format: 'js' },
    );
    using parse = vi.spyOn(JSON, 'parse');
    const parsed = () => parse.mock.calls.map(([json]) => json).join();
    const { IUsed } = load(text);
    expect(parsed()).not.toMatch(/"(Use|Never)"/);
    expect(modelOf(IUsed).methods[0].parameters[0].type).toMatchObject({ name: 'IUnused' });
    expect(parsed()).toContain('"Use"');
    expect(parsed()).not.toMatch(/Never|untouched/);
  });

  test.each([
    ['a member', (Mode: any) => Mode.On, 5],
    ['its keys', (Mode: any) => Object.keys(Mode), ['0', '5', 'Off', 'On']],
    ['a test for a key', (Mode: any) => 'Off' in Mode, true],
    ['freezing', (Mode: any) => Object.freeze(Mode).On, 5],
    ['console.log', (Mode: any) => inspect(Mode), "{ '0': 'Off', '5': 'On', Off: 0, On: 5 }"],
  ])('has an enum whose first use may be %s', (_, use, expected) => {
    const { Mode } = load(importText('typedef enum { Off, On = 5 } Mode;', { format: 'js' }).text);
    expect(use(Mode)).toEqual(expected);
  });

  test('finds a line on any page', () => {
    const enums = Array.from({ length: 300 }, (_, n) => `typedef enum { Only${n} = ${n} } Mode${n};`);
    const exports = load(importText(enums.join(''), { format: 'js' }).text);
    expect(enums.map((_, n) => exports[`Mode${n}Type`].model.members[`Only${n}`])).toEqual([...enums.keys()]);
  });

  test.each([1, 2])('of version %i stays readable, and a later one is refused', (version) => {
    const stored = fixture(`stored-${version}.js`);
    const { IShop, IEnumItems, Item, Size } = load(stored);
    expect(modelOf(IShop).methods).toMatchObject([
      { kind: 'get', key: 'Count', slot: 7, dispid: 101, accessor: true, parameters: [{ retval: true }] },
      { kind: 'get', key: 'Price', slot: 8, parameters: [{ type: { kind: 'currency' }, direction: 'out' }] },
      { kind: 'put', key: 'Price', slot: 9, dispid: 2 },
      { vararg: true, parameters: [{ type: { members: { Large: 2 } }, defaultValue: 2 }, { name: 'items' }] },
    ]);
    expect(modelOf(IEnumItems).methods[0].parameters[1].type).toMatchObject({
      element: Item.model,
      lengthIs: 'fetched',
    });
    expect([Item.model.pack, Item.model.fields.length, Size.Large]).toEqual([2, 6, 2]);
    expect(() => load(stored.replace(`StoredBindings(${version},`, 'StoredBindings(3,'))).toThrow('update tscom');
  });

  test('is written, with its types, where --out names a .js or .mjs file', async () => {
    using folder = tempFolder({ 'a.idl': fixture('sample.idl'), 'a.ts': '' });
    const run = (out: string) => runCli(['import', 'a.idl', '--out', out, '--quiet'], { cwd: folder.path });
    expect(await run('a.js')).toMatchObject({
      code: 0,
      stderr: expect.stringContaining('takes a.ts in place of a.js'),
    });
    expect(await run('b.mjs')).toMatchObject({ code: 0, stderr: '' });
    expect(['a.js', 'a.d.ts', 'b.mjs', 'b.d.mts'].filter((name) => !existsSync(folder.file(name)))).toEqual([]);
    expect(await run('a.cjs')).toMatchObject({ code: 1, stderr: expect.stringContaining('a .js or .mjs file') });
  });
});
