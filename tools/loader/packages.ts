// Node knows a module by its URL, and loads a second copy of a package that it reaches by another.
import { realpathSync } from 'node:fs';
import { fileURLToPath, pathToFileURL } from 'node:url';

export const ownFolder = new URL('.', import.meta.url);
/** Wine shows a Unix symbolic link as an ordinary folder, so Node does not follow pnpm's. */
const hidesLinks = process.platform === 'win32' && 'WINECONFIGDIR' in process.env;

function realPathOf(url: URL): string {
  const path = fileURLToPath(url);
  try {
    return realpathSync.native(path);
  } catch {
    // Some drives cannot tell.
    return path;
  }
}

/** One URL for a package's file, by whatever link, drive letter or letter case an import of `specifier` found it. */
export function unifiedUrl(specifier: string, url: string): string {
  if (!url.startsWith('file:') || !/^(?:@|[\w-][^:]*$)/.test(specifier) || url.startsWith(ownFolder.href)) return url;
  const folder = new URL('.', url);
  if (/^tscom(?:\/|$)/.test(specifier) && realPathOf(folder) === realPathOf(ownFolder)) {
    return ownFolder.href + url.slice(folder.href.length);
  }
  return hidesLinks ? pathToFileURL(realPathOf(new URL(url))).href : url;
}
