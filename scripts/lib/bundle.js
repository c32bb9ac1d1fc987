import { build } from 'esbuild';
import {
  copyFileSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, join, relative } from 'node:path';
import { findFiles, root, ScriptError } from './project.js';
import { askForBuiltIns, leaveFunctionsUnnamed, tuneRuntime, withOwnHelpers } from './tune-chunk.js';

const dist = join(root, 'dist');
const runtimeEntry = 'framework/index.ts';
/** The runtime's chunk is the one that has this. */
const frameModule = 'framework/ground/host/frame.ts';
/** The loader and the launcher use these, and should not pay for the runtime. They have no state, so it has copies. */
const worksAlone = /^framework\/ground\/files\//;

/** The package's entry points, and each `NAME.entry.ts`: a file that is started by its path, `dist/NAME.js`. */
function entryPoints() {
  const entries = [
    ['index', runtimeEntry],
    ['idl', 'idl/index.ts'],
    ...['mmf', 'office', 'shell', 'win32', 'winrt'].map((name) => [name, `framework/features/${name}/index.ts`]),
    ...findFiles('tools', /\.entry\.ts$/).map((file) => [basename(file, '.entry.ts'), file]),
  ];
  return Object.fromEntries(entries.filter(([, file]) => existsSync(join(root, file))));
}

/**
 * Brings dist up to date without touching what is unchanged, or showing a running program half a file.
 * @param {Map<string, string>} files
 */
function writeChanged(files) {
  mkdirSync(dist, { recursive: true });
  for (const [path, text] of files) {
    if (existsSync(path) && readFileSync(path, 'utf8') === text) continue;
    writeFileSync(`${path}.new`, text, { mode: text.startsWith('#!') ? 0o755 : 0o644 });
    renameSync(`${path}.new`, path);
  }
  const current = new Set([...files.keys()].map((path) => basename(path)));
  for (const name of readdirSync(dist)) {
    if (/\.js(\.map)?$/.test(name) && !current.has(name)) rmSync(join(dist, name));
  }
}

/** @returns {import('esbuild').BuildOptions & { write: false }} */
function options() {
  return {
    entryPoints: entryPoints(),
    splitting: true,
    absWorkingDir: root,
    outdir: dist,
    bundle: true,
    packages: 'external',
    // Importing this one from node_modules takes as long as importing all of tscom. Copies of it share one store.
    alias: { 'reflect-metadata': './node_modules/reflect-metadata/Reflect.js' },
    format: 'esm',
    platform: 'node',
    target: 'node20',
    write: false,
  };
}

/** Returns the files of the runtime, which is what `import 'tscom'` loads, and the others that use it. */
async function findRuntime() {
  const { inputs } = (await build({ ...options(), metafile: true, logLevel: 'error' })).metafile;
  const importsOf = (/** @type {string} */ file) =>
    inputs[file].imports
      .filter(({ kind, external }) => kind === 'import-statement' && !external)
      .map(({ path }) => path);
  const runtime = new Set([runtimeEntry]);
  for (const file of runtime) {
    for (const imported of importsOf(file)) if (!worksAlone.test(imported)) runtime.add(imported);
  }
  const split = Object.values(inputs)
    .flatMap(({ imports }) => imports)
    .find(({ kind, path }) => kind === 'dynamic-import' && runtime.has(path));
  if (split) throw new ScriptError(`${split.path} is part of the runtime, and import() would split that in two.`);
  const users = Object.keys(inputs).filter(
    (file) => !runtime.has(file) && importsOf(file).some((path) => runtime.has(path)),
  );
  return { runtime, users };
}

/**
 * esbuild makes a chunk for each set of entry points that share a file. If whatever uses a part of the runtime imports
 * all of it, the runtime is one chunk, which loads faster than several.
 * @param {{ runtime: Set<string>, users: string[] }} files
 * @returns {import('esbuild').Plugin}
 */
function wholeRuntime({ runtime, users }) {
  const paths = new Set(users.map((file) => join(root, file)));
  return {
    name: 'whole-runtime',
    setup({ onLoad, onResolve }) {
      onResolve({ filter: /\/files\/[\w-]+\.js$/ }, ({ path, importer, resolveDir }) => {
        if (!runtime.has(relative(root, importer).replaceAll('\\', '/'))) return undefined;
        return { path: join(resolveDir, path.replace(/\.js$/, '.ts')), suffix: '?runtime' };
      });
      onLoad({ filter: /\.ts$/ }, ({ path }) => {
        if (!paths.has(path)) return undefined;
        const entry = relative(dirname(path), join(root, runtimeEntry)).replaceAll('\\', '/');
        // On the first line, so that no line number changes.
        return { loader: 'ts', contents: `import './${entry}'; ${readFileSync(path, 'utf8')}` };
      });
    },
  };
}

/**
 * The text of each output file, by its path.
 * @param {import('esbuild').OutputFile[]} files
 */
function finish(files) {
  const texts = new Map(
    files.map(({ path, text }) => [path, path.endsWith('.js') ? askForBuiltIns(leaveFunctionsUnnamed(text)) : text]),
  );
  const [helpersPath = '', helpers = ''] = [...texts].find(([, text]) => text.startsWith('var __create = ')) ?? [];
  const alone = (/** @type {unknown} */ text) => withOwnHelpers(String(text), basename(helpersPath), helpers);
  texts.set(join(dist, 'index.js'), alone(texts.get(join(dist, 'index.js'))));
  for (const [path, text] of texts) {
    if (!path.endsWith('.js') || !text.includes(`// ${frameModule}\n`)) continue;
    const { code, map } = tuneRuntime(alone(text), String(texts.get(`${path}.map`)));
    texts.set(path, code).set(`${path}.map`, map);
  }
  return texts;
}

/** Bundles the TypeScript into dist. Every chunk sits directly in that folder, so each finds dist/native beside it. */
export async function bundle() {
  try {
    const plugins = [wholeRuntime(await findRuntime())];
    const { outputFiles } = await build({
      ...options(),
      plugins,
      keepNames: true,
      sourcemap: true,
      logLevel: 'warning',
    });
    writeChanged(finish(outputFiles));
  } catch (error) {
    throw 'errors' in Object(error) ? new ScriptError('The TypeScript did not compile.') : error;
  }
  copyFileSync(join(root, 'node_modules/reflect-metadata/LICENSE'), join(dist, 'reflect-metadata.LICENSE.txt'));
}
