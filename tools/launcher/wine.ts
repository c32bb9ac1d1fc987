import { existsSync } from 'node:fs';
import { delimiter, join, resolve } from 'node:path';
import { cacheFolder } from '../../framework/ground/files/cache-folder.js';

/** Returns the `wine` program. */
export function findWine(): string {
  const { TSCOM_WINE, PATH = '' } = process.env;
  const folders = PATH.split(delimiter);
  const onPath = (name: string): string[] => folders.map((folder) => join(folder, name));
  if (TSCOM_WINE) {
    const chosen = (TSCOM_WINE.includes('/') ? [resolve(TSCOM_WINE)] : onPath(TSCOM_WINE)).find(existsSync);
    if (!chosen) throw new Error(`TSCOM_WINE is ${TSCOM_WINE}, and there is no such program`);
    return chosen;
  }
  const found = [...onPath('wine'), ...onPath('wine64'), '/usr/lib/wine/wine64'].find(existsSync);
  if (found) return found;
  throw new Error(
    'COM needs Windows or Wine, and Wine is not installed. On Debian or Ubuntu, run:\n' +
      '  sudo apt-get install --no-install-recommends wine wine64 wine64-preloader\n' +
      'or set TSCOM_WINE to the wine program.',
  );
}

/** Returns the folder of the Wine prefix, which holds the registry. */
export function prefixFolder(): string {
  return resolve(process.env.WINEPREFIX || cacheFolder('wine'));
}

/** Returns the environment in which to run Wine. */
export function wineEnvironment(): NodeJS.ProcessEnv {
  const env: NodeJS.ProcessEnv = { WINEDEBUG: '-all', ...process.env, WINEPREFIX: prefixFolder() };
  // On Wine 8, .NET dies as it collects a dynamic method if it maps its code twice, as it does by default.
  env.DOTNET_EnableWriteXorExecute ??= '0';
  // No offers to install Mono or Gecko, which appwiz makes; no desktop menu entries; no debugger that waits after a crash.
  // mscoree stays enabled, because Wine loads no managed DLL without it.
  const overrides = 'appwiz.cpl,mshtml=;winemenubuilder.exe,winedbg.exe=d';
  env.WINEDLLOVERRIDES = env.WINEDLLOVERRIDES ? `${overrides};${env.WINEDLLOVERRIDES}` : overrides;
  // Wine decodes arguments and file names by the locale, and Node always writes them in UTF-8.
  if (!/utf-?8/i.test(env.LC_ALL || env.LC_CTYPE || env.LANG || '')) env.LC_ALL = 'C.UTF-8';
  return env;
}

/** Returns the absolute path by which Windows programs know a file. Wine shows the Unix root as drive Z. */
export function toWindowsPath(path: string): string {
  if (process.platform === 'win32') return resolve(path);
  return /^[a-z]:[\\/]/i.test(path) ? path : `Z:${resolve(path).replaceAll('/', '\\')}`;
}

/** Gives `/a/b` and `--option=/a/b` their drive letter. Relative paths mean the same on both sides. */
export function translatePaths(argument: string): string {
  const match = /^(--[\w-]+=)?(\/.*)$/s.exec(argument);
  return match ? (match[1] ?? '') + toWindowsPath(match[2]) : argument;
}
