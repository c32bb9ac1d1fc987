// The classic IDL files of Microsoft's SDK, held against the headers that MIDL made of them.
import { spawnSync } from 'node:child_process';
import { copyFileSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { makeOnce, microsoftCache, sdkVersion } from '../lib/microsoft.js';
import { runMidl } from '../lib/midl.js';
import { clang, systemFlags } from '../lib/msvc.js';
import { sdkFolders, sdkIncludePath } from '../lib/sdk-headers.js';
import type { Corpus, Sample } from './corpus.js';

/** Microsoft made these files' headers with a macro, so each is imported a second time with it. */
const MACROS: Readonly<Record<string, string>> = {
  'objidl.idl': '_OBJIDL_PUBLIC',
  'objidlbase.idl': '_OBJIDL_PUBLIC',
  'sapi.idl': 'SAPI_AUTOMATION',
};

/** Headers use what these declare without including them. */
const PREREQUISITES = [
  'winsock2.h',
  'windows.h',
  'ole2.h',
  'mmreg.h',
  'commctrl.h',
  'd3d9.h',
  'devpropdef.h',
  'strmif.h',
];

/** MIDL's errors, if it has any. It is given a copy, or it would read the .acf files nearby with no preprocessor. */
function askMidl(file: string, folder: string): string | undefined {
  const copy = join(folder, basename(file));
  copyFileSync(file, copy);
  try {
    const { code, messages } = runMidl(copy);
    const errors = messages.filter((text) => /\berror MIDL\d+/.test(text));
    if (code !== 0 && errors.length === 0) throw new Error(`MIDL did not run: ${messages.join('\n')}`);
    return code === 0 ? undefined : errors.join('\n');
  } catch (error) {
    // A few files include a header that the SDK does not ship, so the preprocessor stops before MIDL starts.
    const missing = /fatal error: .*No such file.*/.exec((error as Error).message);
    if (!missing) throw error;
    return missing[0];
  }
}

/** MIDL takes a second for a file, and the SDK does not change, so what it makes is kept. */
function midlHeaderOf(file: string): string | undefined {
  const folder = makeOnce(join(microsoftCache(`midl-output-${sdkVersion}`), basename(file)), (draft) => {
    const errors = askMidl(file, draft);
    if (errors !== undefined) writeFileSync(join(draft, 'errors.txt'), errors);
  });
  return existsSync(join(folder, 'errors.txt')) ? undefined : join(folder, basename(file).replace(/idl$/i, 'h'));
}

function runClang(args: readonly string[], input = ''): string {
  const { stderr, error } = spawnSync(clang, args, { input, encoding: 'utf8', maxBuffer: 2 ** 28 });
  if (error) throw error;
  return stderr;
}

/** The flags that start a compilation after the prerequisites, which are compiled once. */
function flagsAfterWindows(path: string, macros: readonly string[]): string[] {
  const flags = [
    ...systemFlags().filter((flag) => flag !== '-fsyntax-only'),
    '-ferror-limit=0',
    ...['USE_COM_CONTEXT_DEF', ...macros].map((name) => `-D${name}`),
  ];
  writeFileSync(`${path}.h`, PREREQUISITES.map((name) => `#include <${name}>\n`).join(''));
  const errors = runClang([...flags, '-xc++-header', `${path}.h`, '-o', `${path}.pch`]);
  if (errors) throw new Error(errors);
  return [...flags, '-include-pch', `${path}.pch`, '-fsyntax-only', '-xc++', '-'];
}

export function sdkCorpus(work: string): Corpus {
  const include = sdkFolders();
  const paths = include.flatMap((folder) => readdirSync(folder).map((name) => join(folder, name)));
  const byName = new Map(paths.map((path) => [basename(path).toLowerCase(), path]));
  const isOfWinrt = (file: string): boolean => /winrt.[^\\/]+$/.test(file);
  // MIDL leaves a namespace to another compiler, whose metadata `npm run corpus:winrt` checks.
  const isClassic = (file: string): boolean =>
    !isOfWinrt(file) || !/^\s*namespace\s/m.test(readFileSync(file, 'latin1'));
  const flags: Record<string, string[]> = {};
  /** Puts the header where others find it, with those that it includes and that the SDK lacks too. */
  const makeHeader = (file: string): string | undefined => {
    const made = midlHeaderOf(file);
    if (made === undefined) return undefined;
    copyFileSync(made, join(work, basename(made).toLowerCase()));
    for (const [, stem] of readFileSync(made, 'latin1')
      .toLowerCase()
      .matchAll(/^#include "(\w+)\.h"/gm)) {
      const source = byName.get(`${stem}.idl`);
      if (source && !byName.has(`${stem}.h`) && !existsSync(join(work, `${stem}.h`))) makeHeader(source);
    }
    return made;
  };
  return {
    name: `the Windows SDK ${sdkVersion}`,
    compiler: 'MIDL',
    requiredShare: 0.97,
    files: paths.filter((path) => /\.idl$/i.test(path) && isClassic(path)),
    include,
    headerFolders: [...sdkIncludePath(), work],
    samplesOf(file): Sample[] {
      const name = basename(file).toLowerCase();
      const shipped = byName.get(name.replace(/idl$/, 'h'));
      const header = shipped ?? makeHeader(file);
      if (header === undefined) return [];
      const plain = { file, header, isCounted: shipped !== undefined && !isOfWinrt(file) };
      return name in MACROS ? [plain, { file, header, defines: { [MACROS[name]]: '1' }, isCounted: false }] : [plain];
    },
    compile: midlHeaderOf,
    compileAfter(header, lines) {
      // Without their names, C++ cannot reach VARIANT's inner structs, and takes userSTGMEDIUM's for a nested type.
      const [kind, ...macros] = /\b(objidl|oaidl)\.h$/i.test(header) ? ['named', 'NONAMELESSUNION'] : ['common'];
      flags[kind] ??= flagsAfterWindows(join(work, kind), macros);
      // This header has its types only for C. It sends C++ to cor.h, which comes with .NET.
      const asC = /\bRoMetadataApi\.h$/i.test(header) ? ['#undef __cplusplus'] : [];
      return runClang([...flags[kind], '-idirafter', work], [...asC, `#include "${header}"`, ...lines].join('\n'));
    },
  };
}
