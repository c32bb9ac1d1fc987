import { type Command, InvalidArgumentError, Option } from 'commander';
import { existsSync, statSync } from 'node:fs';
import { win32 } from 'node:path';
import { refuseToOverwrite, writeOutput } from '../../../framework/ground/files/output-file.js';
import type { Bindings, ImportOptions } from '../../../idl/index.js';
import { requireWindows } from '../require-windows.js';

// Each reader is loaded when its kind of source is given, since loading them all takes as long as a small import.

type Imported = Omit<Bindings, 'library'>;

interface ImportFlags {
  readonly out?: string;
  readonly include?: string[];
  readonly define?: Record<string, string>;
  readonly annotate?: Record<string, string>;
  readonly only?: string[];
  readonly exclude?: string[];
  readonly successCodes?: string[];
  readonly nullable?: string[];
  readonly items?: Record<string, string>;
  readonly quiet?: boolean;
  readonly asImportlib?: boolean;
}

function addNames(text: string, earlier: string[] = []): string[] {
  const names = text.split(/[\s,]+/).filter(Boolean);
  if (names.length === 0) throw new InvalidArgumentError('Give at least one name.');
  return [...earlier, ...names];
}

function addPlace(path: string, earlier: string[] = []): string[] {
  if (!isMetadata(path) || !existsSync(path)) throw new InvalidArgumentError('There is no such folder or .winmd file.');
  return [...earlier, path];
}

function isMetadata(source: string): boolean {
  return /\.winmd$/i.test(source) || (existsSync(source) && statSync(source).isDirectory());
}

async function isTypeLibrary(source: string | undefined): Promise<boolean> {
  if (source === undefined || isMetadata(source)) return false;
  const { kindOfSource } = await import('../../../framework/features/type-library/sources.js');
  return kindOfSource(source) !== undefined;
}

function pairAdder(fallback?: string): (text: string, earlier?: Record<string, string>) => Record<string, string> {
  return (text, earlier) => {
    const [, name, value = fallback] = /^([\w.]+)(?:=(.*))?$/s.exec(text) ?? [];
    if (name === undefined || value === undefined) throw new InvalidArgumentError('Give NAME=VALUE.');
    return { ...earlier, [name]: value };
  };
}

const SCRIPT = /\.(m?)js$/i;

/** The options that every kind of source takes. */
function selectionOf({ out = '', only, exclude, successCodes, nullable, items }: ImportFlags): ImportOptions {
  if (/\.(cjs|d\.[cm]?ts)$/i.test(out)) throw new Error(`cannot write ${out}: name a .ts file, or a .js or .mjs file`);
  return { format: SCRIPT.test(out) ? 'js' : 'ts', only, exclude, successCodes, nullable, items };
}

async function fromMetadata(source: string | undefined, flags: ImportFlags): Promise<Imported> {
  const others = ['define', 'annotate', 'successCodes', 'nullable', 'items'] as const;
  const misplaced = others.find((flag) => flags[flag] !== undefined)?.replace('Codes', '-codes');
  if (misplaced) throw new Error(`--${misplaced} is not for WinRT's metadata`);
  if (source === undefined && !flags.only)
    throw new Error("name a source, or with --only some of the system's WinRT types");
  const { importWinmd } = await import('../../../idl/projection/import-winmd.js');
  const { only, exclude, format } = selectionOf(flags);
  return importWinmd({ source, only, exclude, format, include: flags.include });
}

async function fromIdl(source: string, flags: ImportFlags): Promise<Bindings> {
  if (!statSync(source, { throwIfNoEntry: false })?.isFile()) throw new Error(`cannot import ${source}: no such file`);
  // A developer's command prompt names the SDK's folders in INCLUDE, where MIDL looks too.
  const include = [...(flags.include ?? []), ...(process.env.INCLUDE?.split(';').filter(Boolean) ?? [])];
  const { importIdl } = await import('../../../idl/index.js');
  const { readImportedLibrary: readLibrary } = await import('../read-imported-library.js');
  const { define: defines, annotate: annotations } = flags;
  return importIdl(source, { ...selectionOf(flags), include, defines, annotations, readLibrary });
}

async function fromTypeLibrary(source: string, flags: ImportFlags): Promise<Bindings> {
  const misplaced = (['define', 'annotate'] as const).find((flag) => flags[flag] !== undefined);
  if (misplaced) throw new Error(`--${misplaced} is for IDL, and ${source} is a type library`);
  const { surveyLibrary } = await import('../../../framework/features/type-library/survey.js');
  const { generateBindings } = await import('../../../idl/bindings/generate.js');
  const { bindingSourceOf } = await import('../../../idl/typelib/binding-source.js');
  const sourceName = win32.basename(source.replace(/\\(\d+)$/, ' (resource $1)'));
  return generateBindings(bindingSourceOf(surveyLibrary(source, flags.include)), sourceName, selectionOf(flags));
}

async function printAsImportlib(source: string): Promise<void> {
  const { surveyNames } = await import('../../../framework/features/type-library/survey.js');
  const { bindingSourceOf } = await import('../../../idl/typelib/binding-source.js');
  const { encodeLibrary } = await import('../read-imported-library.js');
  const contents = surveyNames(source);
  const { interfaces } = bindingSourceOf(contents).library;
  process.stdout.write(encodeLibrary({ interfaces, types: contents.names }));
}

function report({ gaps, omissions, methodCount }: Imported, { out = 'The output', quiet }: ImportFlags): void {
  if (quiet) return;
  const lines = [
    ...omissions.map(({ name, reason }) => `not imported: ${name}: ${reason}`),
    ...gaps.map(({ name, reason }) => `gap: ${name}: ${reason}`),
    `${out}: ${methodCount - gaps.length} of ${methodCount} methods can be called.`,
  ];
  console.error(lines.join('\n'));
}

function writeBindings(out: string, { text, declarations }: Imported): void {
  if (declarations === undefined) return writeOutput(out, text);
  writeOutput(out.replace(SCRIPT, '.d.$1ts'), declarations);
  writeOutput(out, text);
  const rival = out.replace(SCRIPT, '.$1ts');
  if (existsSync(rival)) console.error(`warning: TypeScript takes ${rival} in place of ${out}; delete one of them`);
}

async function read(source: string | undefined, flags: ImportFlags): Promise<Imported> {
  if (source === undefined || isMetadata(source)) return fromMetadata(source, flags);
  return (await isTypeLibrary(source)) ? fromTypeLibrary(source, flags) : fromIdl(source, flags);
}

async function importSource(source: string | undefined, flags: ImportFlags): Promise<void> {
  if (flags.asImportlib && source !== undefined) return printAsImportlib(source);
  const inputs = [source ?? [], flags.include ?? []].flat();
  if (flags.out !== undefined) for (const input of inputs) refuseToOverwrite(input, flags.out);
  const bindings = await read(source, flags);
  if (flags.out === undefined) process.stdout.write(bindings.text);
  else writeBindings(flags.out, bindings);
  report(bindings, flags);
}

/** Defines `tscom import`. */
export function define(command: Command): void {
  command
    .description('Writes bindings for the interfaces, types and classes of a source.')
    .argument(
      '[source]',
      'IDL, a type library, a DLL or EXE that holds one, a ProgID, a GUID, or .winmd metadata or its folder',
    )
    .option('-o, --out <file>', 'the file to write: .ts, or .js with its .d.ts for a large library')
    .option('-I, --include <path>', 'where to look for files that the source refers to (repeatable)', addPlace)
    .option('-D, --define <name[=value]>', 'define a preprocessor macro (repeatable)', pairAdder('1'))
    .option('--only <names>', 'import only these, and what they need', addNames)
    .option('--exclude <names>', 'leave these out; methods that mention them become gaps', addNames)
    .option('--success-codes <methods>', 'give the callers of these methods the HRESULT too', addNames)
    .option('--nullable <members>', "type the pointers that these members give as possibly null; '*' for all", addNames)
    .option('--items <Collection=Item>', "the interface of a collection's items (repeatable)", pairAdder())
    .option('--annotate <IFoo.Method.parameter=attributes>', 'state what the IDL leaves out (repeatable)', pairAdder())
    .option('-q, --quiet', 'do not report gaps')
    .addOption(new Option('--as-importlib', 'print a type library for readImportedLibrary').hideHelp())
    .action(importSource);
  requireWindows(command, ({ args }) => isTypeLibrary(args.at(0)));
}
