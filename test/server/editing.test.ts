// What happens when a module is edited, copied or moved after it was registered.
import { cpSync, renameSync, writeFileSync } from 'node:fs';
import { createObject } from 'tscom';
import { afterAll, describe, expect, it } from 'vitest';
import { onWine, projectPath, runCli, runProgram, tempFolder } from '../support/index.js';
import { fromScript, sourceOf, tscom } from './edited-module.js';

const folder = tempFolder();
afterAll(() => folder[Symbol.dispose]());

async function remove(module: string): Promise<void> {
  await tscom('stop', module);
  await tscom('unregister', module);
}

function answers(object: any): boolean {
  try {
    return typeof object.Version() === 'string';
  } catch {
    return false;
  }
}

describe('a module that is edited', () => {
  const module = folder.write('running.mjs', sourceOf('01'));
  const create = () => createObject('TsComTest.Edited01');
  afterAll(() => remove(module));

  it('keeps the old code for old clients when it is registered again, as the doctor asks', async () => {
    expect(await tscom('register', module)).toMatch(/^0: Registered.*\n {2}TsComTest.Edited01 .*\n$/);
    using old = create();
    writeFileSync(module, sourceOf('01', { version: '2', methods: ['Add', 'Sub'] }));
    expect(await tscom('doctor', 'TsComTest.Edited01')).toMatch(
      /^1: [^]*problem +the server in process \d+ runs the code from before .*running\.mjs changed\n +fix: +run: tscom register/,
    );
    expect(await tscom('register', module)).toMatch(/process \d+ keeps the old code for any clients that it has/);
    using current = create();
    expect([old.Version(), current.Version()]).toEqual(['1', '2']);
  });

  it('loses a running server that would misread its calls', async () => {
    using old = create();
    writeFileSync(module, sourceOf('01', { type: 'f64' }));
    expect(await tscom('register', module)).toMatch(/process \d+ has ended/);
    expect(answers(old)).toBe(false);
    expect(await fromScript(folder, '01', 'edited.Add(2.5, 3)')).toBe('5.5');
  });

  it('loses it too when a .reg file changes the registration', async () => {
    using old = create();
    const file = folder.file('setup\\new.reg');
    writeFileSync(module, sourceOf('01'));
    expect(await tscom('register', module, '--reg', file, ...(onWine ? ['--machine'] : []))).toMatch(/^0:/);
    await runProgram('reg.exe', ['import', file]);
    await expect.poll(() => answers(old)).toBe(false);
    expect(await tscom('register', module, '--force')).toMatch(/^0:/);
  });

  it('is served with a method that is not registered, which the doctor sees, until it is stopped', async () => {
    writeFileSync(module, sourceOf('01', { methods: ['Add', 'Sub'] }));
    using held = create();
    expect(await tscom('doctor', 'TsComTest.Edited01')).toMatch(
      /^1: [^]*problem +the server in process \d+ declares IEdited with other members than are registered/,
    );
    expect(await tscom('stop', 'TsComTest.Edited01')).toMatch(/^0: The server in process \d+ has ended\.\n$/);
    expect(answers(held)).toBe(false);
    expect(await tscom('stop', module)).toMatch(/^0: No server of .* is running/);
    expect(await tscom('stop', 'TsComTest.Never')).toMatch(/^1: .*neither a file nor a class/);
  });

  it('is not served once a method has been put before another', async () => {
    writeFileSync(module, sourceOf('01', { methods: ['Sub', 'Add'] }));
    expect(await tscom('doctor', 'TsComTest.Edited01')).toMatch(
      /problem +its server refuses to start: .*\(IEdited\.Sub: its slot is registered as Add\)\n +fix: +run: tscom register/,
    );
  });
});

it('refuses a copy that kept its CLSID, and takes a module that has moved', async () => {
  const first = folder.write('first.mjs', sourceOf('02'));
  const copy = folder.write('copy.mjs', sourceOf('02', { className: 'Other' }));
  await tscom('register', first);
  expect(await tscom('register', copy)).toMatch(
    /^1: .*\n +the CLSID .* belongs to Edited02 in .*first\.mjs; 'tscom guid' makes a new one for Other\n/,
  );
  const moved = folder.file('moved.mjs');
  renameSync(first, moved);
  expect(await tscom('register', moved)).toMatch(/^0:/);
  const listed = await tscom('doctor');
  expect([listed.includes(moved), listed.includes(first)]).toEqual([true, false]);
  await tscom('unregister', moved);
  expect(await tscom('doctor', 'TsComTest.Edited02')).toContain('no class has the ProgID');
});

it('refuses a module whose class is not exported', async () => {
  expect(await tscom('register', folder.write('hidden.mjs', sourceOf('03', { exported: false })))).toMatch(
    /^1: tscom: cannot register .*: the class Edited03 is not exported, .*; write 'export class Edited03'\n$/,
  );
});

it("takes a module by a path in another letter case than the project's tscom", async () => {
  const home = folder.file('Project\\node_modules\\tscom');
  const wanted = (path: string) => !/\.map$|\\types$/.test(path);
  cpSync(projectPath('dist'), `${home}\\dist`, { recursive: true, filter: wanted });
  cpSync(projectPath('package.json'), `${home}\\package.json`);
  cpSync(projectPath('node_modules/commander'), `${home}\\..\\commander`, { recursive: true });
  const module = folder.write('Project\\server.mjs', sourceOf('04'));
  const args = [`${home}\\dist\\cli.js`, 'register', '--dry-run', module.toLowerCase()];
  expect(await runProgram(process.execPath, args)).toMatchObject({ code: 0, stderr: '' });
  expect((await runCli(['register', '--dry-run', module])).stderr).toContain('imports another copy of tscom');
});

it('finds the classes of a CommonJS module, however it exports them', async () => {
  const source = `
    const { defineCoclass, IUnknown } = require(${JSON.stringify(projectPath('dist/index.js'))});
    const options = { progId: 'TsComTest.Common', implements: [IUnknown] };
    module.exports = { version: 1, Common: defineCoclass('7c1d5e00-52b4-4a0e-9f3a-6d2b8c420502', options, class Common {}) };`;
  expect(await tscom('register', '--dry-run', folder.write('common.cjs', source))).toMatch(
    /^0: [^]*TsComTest\.Common\\CLSID/,
  );
});
