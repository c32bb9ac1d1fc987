// Imports all of the SDK's Windows.winmd, and holds it against tsc and the SDK's headers.
// Usage: npm run corpus:winrt -- [--skip time,whole,namespaces,types]
import { execFileSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { writeOutput } from '../../framework/ground/files/output-file.js';
import { importWinmd } from '../../idl/projection/import-winmd.js';
import { Catalog } from '../../idl/winmd/catalog.js';
import { cliPath, loaderOptions, projectPath } from '../../test/support/paths.js';
import { microsoftPart } from '../lib/microsoft.js';
import { Findings, load, typeErrors } from './check.js';
import { Headers } from './headers.js';
import { webView2Metadata, windowsMetadata } from './midlrt.js';

const REQUIRED_SHARE = 0.995;
const TYPE_CHECK_BYTES = 12_000_000;

const skipped = parseArgs({ options: { skip: { type: 'string', default: '' } } }).values.skip.split(',');
const work = projectPath('build/corpus-winrt');
const windows = windowsMetadata();
const failures: string[] = [];
let unchecked: { path: string; size: number }[] = [];

function checkTypes(): void {
  if (unchecked.length > 0) failures.push(...typeErrors(unchecked.map(({ path }) => path)));
  unchecked = [];
}

async function importAndLoad(name: string, source: string, only?: string[]): ReturnType<typeof load> {
  const { text, declarations = '', omissions } = importWinmd({ source, only, include: [windows], format: 'js' });
  failures.push(...omissions.map((omission) => `${name}: ${omission.name}: ${omission.reason}`));
  if (!skipped.includes('types')) {
    const path = join(work, `${name}.d.ts`);
    writeOutput(path, declarations);
    unchecked.push({ path, size: declarations.length });
    if (unchecked.reduce((sum, { size }) => sum + size, 0) > TYPE_CHECK_BYTES) checkTypes();
  }
  return load(join(work, `${name}.js`), text);
}

async function checkWhole(name: string, source: string, headers?: Headers): Promise<void> {
  const found = new Findings(await importAndLoad(name, source), headers);
  console.log(`${name}: ${found.callable} of ${found.methods} methods can be called; ${found.classes} classes.`);
  if (found.callable < REQUIRED_SHARE * found.methods) failures.push(`${name}: too few methods can be called`);
  if (!headers) return;
  console.log(
    `  Against the headers: ${found.interfaces} interfaces, ${found.instances} of ${headers.instances.size} parameterised ` +
      `ones and ${found.slots} slots, with ${found.differences.length} differences.`,
  );
  console.log(`  In no header: ${found.notInHeaders.join(', ') || 'none'}.`);
  console.log(`  Only in the headers: ${found.notInModule.join('; ') || 'none'}.`);
  failures.push(...found.differences);
}

rmSync(work, { recursive: true, force: true });
if (!skipped.includes('time')) {
  const timing = [projectPath('scripts/winrt/time-import.ts'), windows, work];
  execFileSync(process.execPath, [...loaderOptions, ...timing], { stdio: 'inherit' });
  if (process.platform !== 'win32') execFileSync(process.execPath, [cliPath, 'run', ...timing], { stdio: 'inherit' });
}
if (!skipped.includes('whole')) {
  await checkWhole('Windows', windows, new Headers());
  await checkWhole('WebView2', webView2Metadata());
  await checkWhole('WindowsAppSdk', microsoftPart('appsdk'));
}
if (!skipped.includes('namespaces')) {
  const catalog = new Catalog([windows], []);
  let count = 0;
  for (const namespace of catalog.namespaces()) {
    const names = catalog.namesIn(namespace).filter((name) => catalog.describe(name));
    if (names.length > 0 && (await importAndLoad(`only-${namespace}`, windows, names)).size >= names.length) count++;
    else if (names.length > 0) failures.push(`${namespace}: some of its types are not in its module`);
  }
  console.log(`${count} namespaces were each imported alone, and loaded.`);
}
checkTypes();
rmSync(work, { recursive: true, force: true });
console.log(
  failures.length === 0 ? 'No failures.' : `${failures.length} failures:\n${failures.slice(0, 50).join('\n')}`,
);
process.exitCode = failures.length === 0 ? 0 : 1;
