// What is done to the chunks after bundling, so that they load and run faster.
import { transformSync } from 'esbuild';
import { ScriptError } from './project.js';

const LINK = /^\/\/# sourceMappingURL=.*$/m;

/** Adds declarations at the end, where they move no line of the source map. */
const append = (/** @type {string} */ code, /** @type {string} */ text) => code.replace(LINK, `${text}\n$&`);

/**
 * Importing one of Node's modules runs all its getters, which load what the program may never use. Asking for it does not.
 * @param {string} code
 */
export function askForBuiltIns(code) {
  const asking = code.replace(
    /^import \{(.*)\} from ("node:\w+");$/gm,
    (_, names, name) => `var {${names.replaceAll(' as ', ': ')}} = builtIn(${name});`,
  );
  const helper = [
    'import { createRequire as requireOf } from "node:module";',
    'function builtIn(name) { return process.getBuiltinModule?.(name) ?? requireOf(process.execPath)(name); }',
  ];
  return asking === code ? code : append(asking, helper.join('\n'));
}

/**
 * `keepNames` redefines the name of every function as it is made, which for a closure takes longer than a whole COM
 * call. Only classes need theirs. The stand-in has a name of the same length, so that the source map stays right.
 * @param {string} code
 */
export function leaveFunctionsUnnamed(code) {
  const naming = /(?<=\/\* @__PURE__ \*\/ )__name\((?!class\b)/g;
  const unnamed = code.replace(naming, '__same(').replace(/^__name\(.*\);$/gm, '');
  return naming.test(code) ? append(unnamed, 'function __same(value) { return value; }') : unnamed;
}

/**
 * Puts a copy of esbuild's helpers in place of their import, on as many lines, since each file adds to the start-up time.
 * @param {string} code
 * @param {string} name The helpers' chunk.
 * @param {string} helpers Its text.
 */
export function withOwnHelpers(code, name, helpers) {
  const script = helpers.replace(/^export \{[^]*/m, '');
  const line = transformSync(script, { minify: true }).code.trim();
  const statement = new RegExp(`^import (?:\\{[^}]*\\} from )?"\\./${name}";`, 'm');
  return code.replace(statement, (found) => (found.includes('{') ? line : '') + found.replace(/.+/g, ''));
}

/**
 * V8 loads and checks a module's names at every use, but folds a function's into optimized code if they are set only
 * once. So the body of the runtime's chunk becomes a function, and what is exported are copies.
 * @param {string} code
 * @param {string} map Its source map.
 */
export function tuneRuntime(code, map) {
  const variable = /^export let (\w+)/m.exec(JSON.parse(map).sourcesContent.join('\n'));
  if (variable) throw new ScriptError(`${variable[1]} is an exported variable, whose copy would not follow it.`);
  const [imports, exports] = [/^import [^;]*;/gm, /^export \{([^}]*)\};/m];
  const list = String(exports.exec(code)?.[1]).split(',');
  const [inner, outer] = [0, -1].map((place) => list.map((item) => item.trim().split(' as ').at(place)).join());
  const blank = (/** @type {string} */ part) => part.replace(/.+/g, '');
  const script = code
    .replace(imports, blank)
    .replace(exports, blank)
    .replaceAll('import.meta', 'IMPORT_META')
    .replace(LINK, () => `//# sourceMappingURL=data:application/json;base64,${Buffer.from(map).toString('base64')}`);
  // V8 scans all of it at every start, so it is minified. As a script, it keeps the names at its top for stack traces.
  const body = transformSync(script, { minify: true, lineLimit: 200, sourcemap: true, legalComments: 'eof' });
  const lines = [
    `export const [${outer}] = (function () {`,
    `${body.code.replaceAll('IMPORT_META', 'import.meta')}return [${inner}]; })();`,
    ...(code.match(imports) ?? []).map((part) => part.replace(/\s+/g, ' ')),
    LINK.exec(code)?.[0],
  ];
  const bodyMap = JSON.parse(body.map);
  return { code: `${lines.join('\n')}\n`, map: JSON.stringify({ ...bodyMap, mappings: `;${bodyMap.mappings}` }) };
}
