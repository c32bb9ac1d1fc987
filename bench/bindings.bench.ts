import { execFileSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { importIdl } from 'tscom/idl';
import { projectPath } from '../test/support/index.js';
import { compare, figure, within } from './harness/index.js';

const DICTIONARY = `
  [dual, uuid(42c642c1-97e1-11cf-978f-00a02463e06f)] interface IDictionary : IDispatch {
    HRESULT Unused1(); HRESULT Unused2(); HRESULT Unused3(); HRESULT Unused4();
    [propget] HRESULT Count([out, retval] long* count);
  }
  [uuid(ee09b103-97e0-11cf-978f-00a02463e06f)] coclass Dictionary { interface IDictionary; }`;

/** Shaped like Excel's: `count` interfaces of 20 methods, and an enum of 10 members for every two of them. */
function libraryOf(count: number): string {
  const part = (_: unknown, n: number): string => {
    const [mode, other] = [`Mode${n - (n % 2)}`, `IThing${(n * 7) % count}`];
    const members = Array.from({ length: 10 }, (_, value) => `xlMode${n}Value${value} = ${value * n - 4100}`);
    const properties = ['BSTR', 'VARIANT', 'VARIANT_BOOL', 'double', 'long', mode, `${other}*`].map(
      (type, index) => `
        [id(${index + 1}), propget] HRESULT Property${n}_${index}([out, retval] ${type}* value);
        [id(${index + 1}), propput] HRESULT Property${n}_${index}([in] ${type} value);`,
    );
    const methods = Array.from({ length: 6 }, (_, index) => {
      const parameters = Array.from({ length: index }, (_, at) => `[in, optional] VARIANT Option${(n + at) % 500}, `);
      return `[id(${index + 100})] HRESULT Method${n}_${index}(${parameters.join('')}[out, retval] VARIANT* result);`;
    });
    return `${n % 2 === 0 ? `typedef enum { ${members.join()} } ${mode};` : ''}
      [dual, uuid(be9c4001-0000-4000-8000-${n.toString(16).padStart(12, '0')})]
      interface IThing${n} : IDispatch { ${properties.join('')} ${methods.join(' ')} }`;
  };
  return Array.from({ length: count }, part).join('\n') + DICTIONARY;
}

// Inside the project, so that the scripts find tscom by its name.
const folder = projectPath('build/bench-bindings');
// To import node:fs would load more than an empty script does.
const REPORT = "process.getBuiltinModule('fs').writeSync(1, String(process.memoryUsage.rss()));";
/** How `tscom run` starts Node. */
const LOADER = ['--import', pathToFileURL(projectPath('dist/loader.js')).href];

/** A script that loads `count` interfaces and makes a call, or does nothing. Running it gives its memory. */
function script(count?: number, options: readonly string[] = []): () => number {
  mkdirSync(folder, { recursive: true });
  const file = join(folder, `main${count ?? ''}.js`);
  if (count === undefined) writeFileSync(file, REPORT);
  else {
    writeFileSync(
      join(folder, `library${count}.js`),
      importIdl('a.idl', { text: libraryOf(count), format: 'js' }).text,
    );
    const imports = `import { createInstance } from 'tscom'; import { Dictionary } from './library${count}.js';`;
    writeFileSync(file, `${imports} if (createInstance(Dictionary).Count !== 0) process.exit(1); ${REPORT}`);
  }
  return () => Number(execFileSync(process.execPath, [...options, file], { encoding: 'utf8' }));
}

compare('loading 20,000 methods and making a call', {
  peer: 'an empty Node script',
  must: within(1.25),
  count: 1,
  rounds: 21,
  setup: () => ({ ours: script(1000), peer: script() }),
});

compare("the same, with tscom's loader", {
  peer: 'an empty script with the loader',
  must: within(1.25),
  count: 1,
  rounds: 21,
  setup: () => ({ ours: script(1000, LOADER), peer: script(undefined, LOADER) }),
});

compare('the same, beside bindings of one interface', {
  peer: 'loading 5 methods and making a call',
  count: 1,
  rounds: 21,
  setup: () => ({ ours: script(1000), peer: script(0) }),
});

figure('memory that 20,000 methods and a call add to an empty script (at most 30 MB)', () => {
  const [large, small, empty] = [script(1000)(), script(0)(), script()()];
  const megabytes = (bytes: number): string => `${((bytes - empty) / 1e6).toFixed(1)} MB`;
  return `${megabytes(large)}, of which tscom and COM take ${megabytes(small)}`;
});
