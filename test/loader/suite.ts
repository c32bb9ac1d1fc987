import { readdirSync, writeFileSync } from 'node:fs';
import module from 'node:module';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { runScript, type TempFolder, tempFolder } from '../support/index.js';

const decorated = `
  let kind = '';
  function mark(_target: unknown, context: any): void { kind = typeof context === 'object' ? 'standard' : 'legacy'; }
  class Marked { @mark member!: number }
  export { kind, Marked };`;

const reportCompiler = `
  import { createRequire } from 'node:module';
  const loaded: string[] = Object.keys(createRequire(import.meta.url).cache);
  console.log(String(loaded.some((path) => path.endsWith('typescript.js'))));`;

/** Runs main.ts with a cache of its own. */
function runMain(folder: TempFolder) {
  const cache = folder.file('cache');
  return runScript(folder.file('main.ts'), [], { env: { LOCALAPPDATA: cache, XDG_CACHE_HOME: cache } });
}

/** Declares the loader's tests. They run on both the host's Node and Windows Node, whose hooks may differ. */
export function testLoader(): void {
  test('each file gets the decorators of its own tsconfig.json, and a change is noticed', async () => {
    using folder = tempFolder({
      'main.ts': "import * as a from './a.js'; import * as b from './old/src/b.js'; console.log(a.kind, b.kind);",
      'a.ts': decorated,
      'old/src/b.ts': decorated,
      'old/tsconfig.json': '\ufeff{ /* comments are allowed */ "extends": "./base.json", }',
      'old/base.json': '{ "compilerOptions": { "experimentalDecorators": true, "fromANewerCompiler": 1 } }',
    });
    expect(await runMain(folder)).toEqual({ code: 0, stdout: 'standard legacy\n', stderr: '' });
    folder.write('old/base.json', '{}');
    expect((await runMain(folder)).stdout).toBe('standard standard\n');
  });

  test('imports resolve as tsc would, in workers too, and tscom needs no node_modules', async () => {
    using folder = tempFolder({
      'package.json': '{ "type": "commonjs" }',
      'main.ts': `
        import { once } from 'node:events';
        import { Worker } from 'node:worker_threads';
        import { iidOf } from 'tscom';
        import { Shape } from './types';
        import a from './a.js';
        import b from './b';
        import c from './c.ts';
        import d from './d';
        import e from './e.mjs';
        import f from './f.cjs';
        import g from './g.js';
        enum Colour { Red = 7 }
        { using _: Shape = { [Symbol.dispose]: () => console.log('disposed') }; }
        const [fromWorker] = await once(new Worker(new URL('./worker.ts', import.meta.url)), 'message');
        console.log([a, b, c, d, e, f, g, Colour.Red, fromWorker, typeof iidOf].join());`,
      'types.ts': 'export interface Shape extends Disposable {}',
      'a.ts': 'export default "a" as string;',
      'b.ts': 'export default "b" as string;',
      'c.ts': 'export default "c" as string;',
      'd/index.ts': 'export default "d" as string;',
      'e.mts': 'export default "e" as string;',
      'f.cts': 'export = "f" as string;',
      'g.js': 'module.exports = "g";',
      'worker.ts': `
        import { parentPort } from 'node:worker_threads';
        import a from './a.js';
        parentPort!.postMessage(a.toUpperCase());`,
    });
    expect(await runMain(folder)).toEqual({ code: 0, stdout: 'disposed\na,b,c,d,e,f,g,7,A,function\n', stderr: '' });
  });

  test('a stack trace points at the TypeScript line, from the cache too', async () => {
    using folder = tempFolder({
      'main.ts': 'interface Gone {\n  a: 1;\n}\nfunction fail(): never {\n  throw new Error("no");\n}\n\nfail();\n',
    });
    for (const { code, stderr } of [await runMain(folder), await runMain(folder)]) {
      expect(stderr).toContain(`at fail (${folder.file('main.ts')}:5:9)`);
      expect(stderr).toContain(`${folder.file('main.ts')}:8:1`);
      expect(code).toBe(1);
    }
  });

  // Before Node 22.15 the loader leaves tscom's code to Node, which reads its source map.
  test.runIf('registerHooks' in module)("tscom's own lines are mapped only where that is asked for", async () => {
    using folder = tempFolder({
      'main.ts': "import { t } from 'tscom'; try { t.array(5 as never); } catch (error) { console.log(error.stack); }",
    });
    const stackWith = async (NODE_OPTIONS: string) =>
      (await runScript(folder.file('main.ts'), [], { env: { NODE_OPTIONS } })).stdout;
    expect(await stackWith('')).toMatch(/dist.chunk-\w+\.js:\d+/);
    expect(await stackWith('--enable-source-maps')).toMatch(/framework.+\.ts:\d+/);
  });

  test.each([
    [{ 'main.ts': '\nconst a: = 1;' }, 'main.ts:2:10: Type expected.'],
    [{ 'main.ts': '', 'tsconfig.json': '{ "extends": "./gone.json" }' }, 'tsconfig.json: Cannot read file'],
  ])('a mistake is reported with its place: %j', async (files, message) => {
    using folder = tempFolder(files);
    const { code, stderr } = await runMain(folder);
    expect(stderr).toContain(message);
    expect(code).toBe(1);
  });

  // Before Node 22.15 the compiler loads on another thread, where a script cannot see it.
  test.runIf('registerHooks' in module)(
    'the compiler loads only when the cache misses, and a damaged cache is a miss',
    async () => {
      using folder = tempFolder({ 'main.ts': reportCompiler, 'tsconfig.json': '{}' });
      expect((await runMain(folder)).stdout).toBe('true\n');
      expect((await runMain(folder)).stdout).toBe('false\n');
      const entries = folder.file('cache/tscom/compiled-v2');
      for (const name of readdirSync(entries)) writeFileSync(join(entries, name), '{"key":');
      expect((await runMain(folder)).stdout).toBe('true\n');
    },
  );

  test('a cache that cannot be written is done without', async () => {
    using folder = tempFolder({ 'main.ts': 'console.log("ran" as string);', cache: 'a file' });
    expect(await runMain(folder)).toEqual({ code: 0, stdout: 'ran\n', stderr: '' });
  });
}
