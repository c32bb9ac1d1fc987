import { readFileSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { importWinmd } from '../../../idl/projection/import-winmd.js';
import { Catalog } from '../../../idl/winmd/catalog.js';
import { FileBytes } from '../../../idl/winmd/file-bytes.js';
import { streamsOf } from '../../../idl/winmd/image.js';
import { WinmdError } from '../../../idl/winmd/winmd-error.js';
import { canUseMicrosoft, microsoftPart } from '../../../scripts/lib/microsoft.js';
import { Findings, load } from '../../../scripts/winrt/check.js';
import { webView2Metadata, windowsMetadata } from '../../../scripts/winrt/midlrt.js';
import { projectPath, tempFolder } from '../../support/index.js';

const exportsOf = (text: string) => [...text.matchAll(/^export const (\w+)/gm)].map(([, name]) => name);

test('what is not metadata is refused', () => {
  using folder = tempFolder({ 'empty.winmd': '', 'text.winmd': 'namespace A {}', 'other/a.txt': '' });
  const read = (name: string) => () => importWinmd({ source: folder.file(name) });
  expect(read('empty.winmd')).toThrow('empty.winmd: this is not a file of metadata');
  expect(read('text.winmd')).toThrow('text.winmd: this is not a file of metadata');
  expect(read('absent.winmd')).toThrow('no such file or folder');
  expect(read('other')).toThrow('it has no .winmd files');
});

describe.runIf(canUseMicrosoft("reading Microsoft's metadata"))("Microsoft's metadata", () => {
  const fromWindows = (...only: string[]) => importWinmd({ source: windowsMetadata(), only });
  const smallPath = () => join(microsoftPart('appsdk'), 'Microsoft.Windows.AppLifecycle.winmd');
  const smallFile = () => readFileSync(smallPath());

  test('gives a type by its full name, its bare one or a prefix, with what it needs', () => {
    const uri = fromWindows('Windows.Foundation.Uri');
    expect(exportsOf(uri.text)).toEqual(expect.arrayContaining(['Uri', 'IStringable', 'WwwFormUrlDecoder']));
    expect(exportsOf(uri.text)).toHaveLength(13);
    expect(fromWindows('Uri')).toEqual(uri);
    expect(exportsOf(fromWindows('Windows.Data.*').text)).toEqual(
      expect.arrayContaining(['JsonObject', 'XmlDocument']),
    );
  });

  test('a shared name goes to the type that was asked for, and the others have their full names', () => {
    const needed = ['Windows.Devices.Enumeration.EnclosureLocation', 'Windows.UI.Xaml.Controls.Panel'];
    const asked = exportsOf(fromWindows(...needed).text);
    expect(asked).toEqual(expect.arrayContaining(['Panel', 'Windows_Devices_Enumeration_Panel']));
    const both = exportsOf(fromWindows('Windows.UI.Xaml.Controls.Panel', 'Windows.Devices.Enumeration.Panel').text);
    expect(both).toEqual(
      expect.arrayContaining(['Windows_UI_Xaml_Controls_Panel', 'Windows_Devices_Enumeration_Panel']),
    );
    expect(both).not.toContain('Panel');
  });

  test('a name that is ambiguous, misspelt or not of WinRT is explained', () => {
    expect(() => fromWindows('Panel')).toThrow(/ambiguous; write Windows.Devices.Enumeration.Panel or Windows.UI/);
    expect(() => fromWindows('StorageFiel')).toThrow('did you mean StorageFile?');
    expect(() => fromWindows('Windows.Storge.*')).toThrow('did you mean Windows.Storage.*?');
    expect(() => fromWindows('Windows.Storage')).toThrow('write Windows.Storage.*');
    expect(() => fromWindows('Windows.Win32.Foundation.*')).toThrow(/import the Windows SDK's IDL/);
  });

  test('a deprecated member says so', () => {
    expect(fromWindows('Windows.Devices.Sms.SmsDevice').text).toMatch(
      /@deprecated SmsDevice may be.*\nexport const SmsDevice:/,
    );
  });

  test('a missing reference is a gap that names it, until it is included', () => {
    const request = { source: webView2Metadata(), only: ['CoreWebView2EnvironmentOptions'] };
    expect(importWinmd(request).gaps).toContainEqual({
      name: 'ICoreWebView2EnvironmentOptions_Manual3.get_CustomSchemeRegistrations',
      reason: expect.stringMatching(/^Windows.Foundation.Collections.IVector is missing; give --include/),
    });
    expect(importWinmd({ ...request, include: [join(microsoftPart('sdk'), 'References')] }).gaps).toEqual([]);
  });

  test('a folder is a source', () => {
    const { text } = importWinmd({ source: microsoftPart('appsdk'), only: ['AppInstance', 'PowerManager'] });
    expect(exportsOf(text)).toEqual(expect.arrayContaining(['AppInstance', 'PowerManager']));
  });

  test(".NET's metadata is refused, and Win32's points to the IDL", () => {
    const bytes = smallFile();
    bytes.write('v4.0.30319\0', bytes.indexOf('WindowsRuntime'), 'latin1');
    using folder = tempFolder({ 'a.winmd': bytes, 'Windows.Win32.winmd': bytes });
    expect(() => importWinmd({ source: folder.file('a.winmd') })).toThrow(/metadata of .NET's/);
    expect(() => importWinmd({ source: folder.file('Windows.Win32.winmd') })).toThrow(/import the Windows SDK's IDL/);
  });

  test('a truncated file is refused', () => {
    const bytes = smallFile();
    const { end } = streamsOf(new FileBytes(smallPath())).blobs;
    using folder = tempFolder();
    for (let length = 0; length < end; length += 97) {
      expect(() => importWinmd({ source: folder.write('a.winmd', bytes.subarray(0, length)) })).toThrow(WinmdError);
    }
  });

  test('a file that is cut short after it has been opened is refused', () => {
    using folder = tempFolder({ 'a.winmd': readFileSync(windowsMetadata()) });
    const catalog = new Catalog([folder.file('a.winmd')], []);
    expect(catalog.describe('Windows.Foundation.Uri')).toMatchObject({ kind: 'class' });
    truncateSync(folder.file('a.winmd'), 1000);
    expect(() => catalog.describe('Windows.UI.Xaml.IUIElement')).toThrow('it was cut short while it was being read');
  });

  test('a corrupt file is refused, or gives a module that loads', async () => {
    const whole = smallFile();
    const { tables, blobs } = streamsOf(new FileBytes(smallPath()));
    const place = fc.oneof(fc.nat(tables.position + 100), fc.integer({ min: tables.position, max: blobs.end }));
    const byte = fc.oneof(fc.nat(255), fc.constantFrom(0, 1, 0x7f, 0x80, 0xff));
    const runs = Number(process.env.TSCOM_TEST_FUZZ_RUNS ?? 300);
    using folder = tempFolder();
    const outputs = new Set<string>();
    let refusals = 0;
    for (const changes of fc.sample(fc.array(fc.tuple(place, byte), { minLength: 1, maxLength: 4 }), {
      seed: 1,
      numRuns: runs,
    })) {
      const bytes = Buffer.from(whole);
      for (const [at, value] of changes) bytes[at] = value;
      try {
        outputs.add(importWinmd({ source: folder.write('a.winmd', bytes), format: 'js' }).text);
      } catch (error) {
        if (!(error instanceof WinmdError)) throw new Error(`with ${JSON.stringify(changes)}`, { cause: error });
        refusals++;
      }
    }
    expect(Math.min(refusals, outputs.size)).toBeGreaterThan(runs / 20);
    for (const [index, text] of [...outputs].slice(0, runs / 20).entries()) {
      new Findings(await load(projectPath(`build/winrt-fuzz/${index}.js`), text));
    }
  });
});
