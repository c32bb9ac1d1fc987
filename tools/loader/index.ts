import { existsSync } from 'node:fs';
import module, { type LoadFnOutput, type LoadHook, type ResolveFnOutput, type ResolveHook } from 'node:module';
import { resolve as resolvePath } from 'node:path';
import { pathToFileURL } from 'node:url';
import { fallbackContext, loadTypeScript, redirect } from './hooks.js';
import { ownFolder, unifiedUrl } from './packages.js';

type RegisterHooks = (hooks: { resolve: ResolveHook; load: LoadHook }) => void;

const installed = Symbol.for('tscom.loader');

/** The options that make a Node process, and the workers that it starts, load TypeScript. */
export const loaderOptions: readonly string[] = ['--import', new URL('./loader.js', import.meta.url).href];

/** To read the source map of tscom's own code takes half as long as to load that code, which keeps its names anyway. */
function withoutSourceMap(loaded: LoadFnOutput): LoadFnOutput {
  const { source } = loaded;
  const link = Buffer.isBuffer(source) ? source.lastIndexOf('\n//# sourceMappingURL=') : -1;
  return link < 0 ? loaded : { ...loaded, source: (source as Buffer).subarray(0, link) };
}

/** Lets this thread import TypeScript files, and maps stack traces to their lines. */
export function installLoader(): void {
  if (installed in globalThis) return;
  Object.defineProperty(globalThis, installed, { value: true });
  const mapsOwnCode = process.sourceMapsEnabled;
  process.setSourceMapsEnabled(true);
  const { registerHooks } = module as { registerHooks?: RegisterHooks };
  if (!registerHooks) return module.register('./loader-thread.js', import.meta.url);
  registerHooks({
    resolve(specifier, context, next) {
      try {
        const found = next(redirect(specifier, context.parentURL), context) as ResolveFnOutput;
        return { ...found, url: unifiedUrl(specifier, found.url) };
      } catch (error) {
        return next(specifier, fallbackContext(specifier, context, error));
      }
    },
    load(url, context, next) {
      const loaded = loadTypeScript(url) ?? (next(url, context) as LoadFnOutput);
      return url.startsWith(ownFolder.href) && !mapsOwnCode ? withoutSourceMap(loaded) : loaded;
    },
  });
}

/** Imports a user's TypeScript or JavaScript module by its path, and returns its exports. */
export async function importUserModule(path: string): Promise<Record<string, unknown>> {
  if (!existsSync(path)) throw new Error(`cannot find the module ${path}`);
  installLoader();
  const exported = (await import(pathToFileURL(resolvePath(path)).href)) as Record<string, unknown>;
  // Node finds the names in a CommonJS module's text, and misses most of those in `module.exports = { ... }`.
  const isCommonJs = Object.values(module.createRequire(import.meta.url).cache).some(
    (loaded) => loaded?.exports === exported.default,
  );
  return isCommonJs && exported.default !== undefined ? { ...exported, ...exported.default } : exported;
}
