// The Windows SDK's headers and IDL files, for tools that run where file names have letter case.
import { existsSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { makeOnce, microsoftCache, microsoftPart, sdkVersion } from './microsoft.js';
import { onWindows } from './project.js';

/** The SDK's own include folders. */
export function sdkFolders() {
  return ['um', 'shared', 'ucrt', 'winrt'].map((name) => join(microsoftPart('sdk'), 'Include', sdkVersion, name));
}

/**
 * Links each file under its name in lower case, and under every other spelling by which the SDK includes it.
 * @param {string} folder
 */
function linkSpellings(folder) {
  const entries = sdkFolders().flatMap((parent) => readdirSync(parent).map((name) => ({ parent, name })));
  const paths = new Map(entries.map(({ parent, name }) => [name.toLowerCase(), join(parent, name)]));
  const spellings = new Set(paths.keys());
  for (const [name, path] of paths) {
    // The headers of WinRT's namespaces are most of the SDK's bulk, and nothing here includes them.
    if (!/\.(h|idl|inl)$/.test(name) || /winrt.windows\..+\.h$/i.test(path)) continue;
    for (const [, spelling] of readFileSync(path, 'latin1').matchAll(/#\s*include\s*[<"]([\w.]+)[>"]/g)) {
      spellings.add(spelling);
    }
  }
  for (const spelling of spellings) {
    const path = paths.get(spelling.toLowerCase());
    if (path && !existsSync(join(folder, spelling))) symlinkSync(path, join(folder, spelling));
  }
}

/** An include path on which the SDK's files find each other. */
export function sdkIncludePath() {
  if (onWindows) return sdkFolders();
  return [...sdkFolders(), makeOnce(microsoftCache(`all-spellings-${sdkVersion}`), linkSpellings)];
}
