// Wine's system IDL files, held against widl and MinGW's compiler.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import type { Corpus, Sample } from './corpus.js';

const NEEDS_DIRECTX = /\b(amvideo|dxva2api|evr9|videoacc|vmr9)\.h$/;

/** The header that widl makes of the file. For WinRT syntax that this widl is too old for, the one that Wine ships. */
function samplesOf(file: string, system: string, work: string): Sample[] {
  const name = basename(file).replace(/\.idl$/, '.h');
  const path = join(work, name);
  // MIDL passes an #include of a packing header on to its own header. widl drops it, unless it is in a cpp_quote.
  const text = readFileSync(file, 'latin1').replace(/^#include <(pshpack\d|poppack)\.h>/gm, 'cpp_quote("$&")');
  const copy = join(work, basename(file));
  writeFileSync(copy, text, 'latin1');
  const widl = spawnSync('x86_64-w64-mingw32-widl', ['--nostdinc', '-D_WIN64', '-I', system, '-h', '-o', path, copy]);
  rmSync(copy);
  if (widl.error) throw widl.error;
  if (widl.status === 0) return [{ file, header: path, isCounted: true }];
  return name.startsWith('windows.') ? [{ file, header: join(system, name), isCounted: false }] : [];
}

export function wineCorpus(work: string): Corpus {
  const system = ['/usr/include/wine/wine/windows', '/usr/include/wine/windows'].find(existsSync);
  if (!system) throw new Error("Wine's IDL files are missing: apt-get install libwine-dev mingw-w64-tools");
  const headerFolders = [work, system, join(system, '../msvcrt')];
  return {
    name: 'Wine',
    compiler: 'widl',
    requiredShare: 0.9,
    files: readdirSync(system).flatMap((name) => (name.endsWith('.idl') ? join(system, name) : [])),
    include: [],
    headerFolders,
    samplesOf: (file) => samplesOf(file, system, work),
    compile: (file) => samplesOf(file, system, work).at(0)?.header,
    compileAfter(header, lines) {
      const prerequisites = NEEDS_DIRECTX.test(header) ? ['ddraw.h', 'd3d9.h', 'strmif.h'] : [];
      const included = ['windows.h', 'ole2.h', ...prerequisites, header].map((name) => `#include "${name}"`);
      const options = [
        '-std=c++20',
        '-fsyntax-only',
        '-w',
        '-DWIN32_LEAN_AND_MEAN',
        '-DUSE_COM_CONTEXT_DEF',
        '-xc++',
        '-',
      ];
      // Without its name, userSTGMEDIUM's tagged member would be only a nested type in C++, and take no room.
      if (header.endsWith('objidl.h')) options.unshift('-DNONAMELESSUNION');
      const args = [...headerFolders.flatMap((folder) => ['-I', folder]), ...options];
      const input = [...included, ...lines].join('\n');
      const { stderr, error } = spawnSync('x86_64-w64-mingw32-g++', args, {
        input,
        encoding: 'utf8',
        maxBuffer: 2 ** 28,
      });
      if (error) throw error;
      return stderr;
    },
  };
}
