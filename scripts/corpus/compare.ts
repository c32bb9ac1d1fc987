// Imports the IDL files of Microsoft's SDK and of Wine, then checks the output against tsc, the IDL compiler's headers
// and a C++ compiler. Usage: npm run corpus -- [--corpus sdk|wine] [--skip types,layouts] [--gaps] [FILE.idl ...]
import { transformSync } from 'esbuild';
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { parseArgs } from 'node:util';
import * as tscom from 'tscom';
import type { InterfaceModel, RecordType } from '../../framework/model/index.js';
import { generateBindings } from '../../idl/bindings/generate.js';
import { lower } from '../../idl/lower/lower.js';
import { readDeclarations } from '../../idl/syntax/read.js';
import { projectPath } from '../../test/support/paths.js';
import type { Corpus, Sample } from './corpus.js';
import { Coverage } from './coverage.js';
import { cppNamesIn } from './cpp-names.js';
import { compareLayouts } from './layouts.js';
import { sdkCorpus } from './sdk.js';
import { typeErrors } from './type-check.js';
import { compareVtables } from './vtables.js';
import { wineCorpus } from './wine.js';

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: { corpus: { type: 'string' }, skip: { type: 'string', default: '' }, gaps: { type: 'boolean' } },
});

/** Runs a generated module, and gives what it declares. */
function load(text: string): { interfaces: InterfaceModel[]; records: RecordType[] } {
  const { code } = transformSync(text, { loader: 'ts', format: 'cjs', target: 'node20' });
  const module = { exports: {} };
  new Function('module', 'require', code)(module, () => tscom);
  const reflect = Reflect as { getOwnMetadata?(key: string, target: object): InterfaceModel | undefined };
  const values = Object.values(module.exports).filter((value) => typeof value === 'function');
  return {
    interfaces: values.flatMap((value) => reflect.getOwnMetadata?.('tscom:interface', value) ?? []),
    records: values
      .flatMap((value) => ('model' in value ? (value.model as RecordType) : []))
      .filter(({ fields }) => fields),
  };
}

function layoutKeyOf(record: RecordType): string {
  return JSON.stringify(record, (key, value: unknown) => (key === 'help' ? undefined : value));
}

function nameOf({ file, defines = {} }: Sample): string {
  return [basename(file), ...Object.keys(defines)].join('+');
}

class Run {
  readonly coverage = new Coverage();
  readonly interfaces = new Set<string>();
  readonly records = new Set<string>();
  /** The files whose shipped header differs from the import, and from the header that the compiler makes. */
  readonly remade: string[] = [];
  readonly outputs: string[] = [];

  constructor(
    private readonly corpus: Corpus,
    private readonly work: string,
  ) {}

  /** The differences between a file's bindings, in both forms, and its header. */
  check(sample: Sample): string[] {
    const { corpus } = this;
    const { file, header, defines, isCounted } = sample;
    const name = nameOf(sample);
    const scope = readDeclarations(file, { include: corpus.include, defines });
    const source = lower(scope);
    const { text, gaps, omissions } = generateBindings(source, name);
    const script = generateBindings(source, name, { format: 'js' });
    this.#write(`${name}.ts`, text);
    // Under another name, tsc would pass over it as a library's.
    this.#write(`${name}.declared.ts`, script.declarations ?? '');
    const forms = [load(text), load(script.text)];

    const declared = scope.declarations.filter(({ origin, kind }) => origin === 'main' && kind !== 'forward');
    const own = new Set(declared.map(({ name }) => name));
    if (isCounted) this.coverage.add(name, source, (name) => own.has(name));
    const shortfalls = [...omissions, ...gaps.filter(({ name }) => own.has(name.replace(/\..*/, '')))];
    for (const shortfall of flags.gaps ? shortfalls : [])
      console.log(`${name}: ${shortfall.name}: ${shortfall.reason}`);

    const omitted = omissions.map(({ name }) => name);
    const interfaces = forms.map((form) => form.interfaces);
    for (const { iid } of interfaces.flat()) this.interfaces.add(iid);
    const records = new Map(forms.flatMap((form) => form.records).map((record) => [layoutKeyOf(record), record]));
    if (flags.skip.includes('layouts')) records.clear();
    for (const key of records.keys()) this.records.add(key);
    return [
      ...this.#compareInterfaces(interfaces, omitted, sample),
      ...compareLayouts([...records.values()], cppNamesIn(scope), header, corpus),
    ];
  }

  /** A shipped header may have been edited, or made with macros. Then the one that the compiler makes decides. */
  #compareInterfaces(forms: InterfaceModel[][], omitted: string[], sample: Sample): string[] {
    const differencesFrom = (header: string): string[] => [
      ...new Set(forms.flatMap((models) => compareVtables(models, omitted, header, this.corpus))),
    ];
    const differences = differencesFrom(sample.header);
    const remade = differences.length > 0 && !sample.defines ? this.corpus.compile(sample.file) : undefined;
    if (remade === undefined || remade === sample.header) return differences;
    this.remade.push(nameOf(sample));
    return differencesFrom(remade);
  }

  #write(name: string, text: string): void {
    writeFileSync(join(this.work, name), text);
    this.outputs.push(name);
  }
}

function compare(name: string, open: (work: string) => Corpus): boolean {
  const work = projectPath('build/corpus', name);
  rmSync(work, { recursive: true, force: true });
  mkdirSync(work, { recursive: true });
  const corpus = open(work);
  const named = positionals.map((file) => basename(file).toLowerCase());
  const files = corpus.files.filter((file) => named.length === 0 || named.includes(basename(file).toLowerCase()));
  // A header may include any of the others, so all are made first.
  const samples = files.flatMap((file) => corpus.samplesOf(file));
  const headerless = files.filter((file) => !samples.some((sample) => sample.file === file));
  const run = new Run(corpus, work);
  const imported: Sample[] = [];
  const refused: string[] = [];
  const problems = files.length < named.length ? [`${corpus.name} lacks some of ${positionals.join(', ')}`] : [];
  if (named.length > 0)
    problems.push(...headerless.map((file) => `${basename(file)}: ${corpus.compiler} does not compile it`));

  for (const sample of samples) {
    const earlier = problems.length;
    try {
      problems.push(...run.check(sample).map((text) => `${nameOf(sample)}: ${text}`));
      if (!sample.defines) imported.push(sample);
    } catch (error) {
      if (corpus.compile(sample.file)) problems.push(`${nameOf(sample)}: ${(error as Error).message}`);
      else refused.push(nameOf(sample));
    }
    // A run takes minutes, so what it finds is shown at once too.
    for (const problem of problems.slice(earlier)) console.error(problem);
  }
  if (!flags.skip.includes('types')) problems.push(...typeErrors(work, run.outputs));
  const { callable, all } = run.coverage.total;
  if (named.length === 0 && callable < corpus.requiredShare * all) {
    problems.push(`fewer than ${100 * corpus.requiredShare}% of the methods can be called`);
  }

  const counted = imported.filter(({ isCounted }) => isCounted).length;
  console.log(`Of ${corpus.name}, imported and loaded ${imported.length} files; the coverage is that of ${counted}`);
  if (headerless.length > 0) console.log(`${headerless.length} have no header, and ${corpus.compiler} makes none`);
  if (run.remade.length > 0)
    console.log(`Held against what ${corpus.compiler} makes of them: ${run.remade.join(', ')}`);
  if (refused.length > 0) console.log(`Neither tscom nor ${corpus.compiler} takes ${refused.join(', ')}`);
  console.log(`Compared ${run.interfaces.size} interfaces and ${run.records.size} structs and unions`);
  console.log(run.coverage.toString());
  console.log(problems.length === 0 ? 'No differences' : problems.join('\n'));
  return problems.length === 0;
}

// Files that are named are Wine's, unless --corpus says otherwise.
const chosen = flags.corpus ?? (positionals.length > 0 ? 'wine' : undefined);
const corpora = Object.entries({ sdk: sdkCorpus, wine: wineCorpus }).filter(([name]) => (chosen ?? name) === name);
if (corpora.length === 0) throw new Error('--corpus takes sdk or wine');
process.exitCode = corpora.map(([name, open]) => compare(name, open)).every(Boolean) ? 0 : 1;
