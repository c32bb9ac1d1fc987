// Has the C++ compiler check the size and offsets of structs against the IDL compiler's headers.
import { type RecordType, recordLayoutOf, type TypeModel } from '../../framework/model/index.js';
import type { Corpus } from './corpus.js';

const FINISHED = 'all checks were made';

/** accctrl.h shows these arms of a union to MIDL alone. C has the first arm, which is checked, in their place. */
const ONLY_FOR_MIDL = /^TRUSTEE_W\.u\.(pSid|pObjectsAndSid|pObjectsAndName)$/;
/** wtsdefs.h defines this struct for MIDL alone, and only announces it to C. */
const UNDEFINED_IN_C = 'WTS_SERIALIZED_USER_CREDENTIAL';

interface Field {
  /** The ways in which C++ may spell its path: the IDL names some unions that C++ leaves nameless. */
  paths: string[];
  offset: number;
}

function inPlaceRecord(owner: RecordType, name: string, type: TypeModel): RecordType | undefined {
  return 'fields' in type && (type.name.startsWith(`${owner.name}_${name}`) || /^([us]\d*|.*NAME_?\d*)$/.test(name))
    ? type
    : undefined;
}

function fieldsOf(record: RecordType): Field[] {
  const { offsets } = recordLayoutOf(record);
  return record.fields.flatMap(({ name, type }, index) => {
    // A bit field has no address; the size and the fields after it check its storage.
    if (name.endsWith('_bits') && /^u\d+$/.test(type.kind)) return [];
    const inner = inPlaceRecord(record, name, type);
    if (!inner) return [{ paths: [name], offset: offsets[index] }];
    return fieldsOf(inner).map(({ paths, offset }) => ({
      paths: paths.flatMap((path) => [`${name}.${path}`, path]),
      offset: offsets[index] + offset,
    }));
  });
}

function assertions(record: RecordType, cppName: string, index: number): string[] {
  const fields = fieldsOf(record).filter(({ paths }) => !ONLY_FOR_MIDL.test(`${record.name}.${paths[0]}`));
  const checks = fields.flatMap(({ paths, offset }, position) => [
    `template <class T> constexpr long long offset${index}_${position}() {`,
    ...paths.map((path) => `  if constexpr (requires(T t) { t.${path}; }) return __builtin_offsetof(T, ${path}); else`),
    '  return -1; }',
    `static_assert(offset${index}_${position}<${cppName}>() == ${offset}, "${record.name}.${paths[0]} is not at ${offset}");`,
  ]);
  const { size } = recordLayoutOf(record);
  return [`static_assert(sizeof(${cppName}) == ${size}, "${record.name} is not ${size} bytes");`, ...checks];
}

function recordsInPlace(record: RecordType): RecordType[] {
  return record.fields.flatMap(({ name, type }) => {
    const inner = inPlaceRecord(record, name, type);
    return inner ? [inner, ...recordsInPlace(inner)] : [];
  });
}

/** The compiler's complaints, and the records that it could not be asked about. */
export function compareLayouts(
  records: RecordType[],
  cppNames: Map<string, string>,
  header: string,
  corpus: Corpus,
): string[] {
  const named = records.filter(({ name }) => cppNames.has(name));
  const reached = new Set([...named, ...named.flatMap(recordsInPlace)].map(({ name }) => name));
  const unchecked = records.filter(({ name }) => !reached.has(name)).map(({ name }) => `${name} was not compared`);
  const checks = named
    .filter(({ name }) => name !== UNDEFINED_IN_C)
    .flatMap((record, index) => assertions(record, cppNames.get(record.name) ?? '', index));
  if (checks.length === 0) return unchecked;
  const lines = ['template <class T> T valueOf(T);', ...checks, `static_assert(false, "${FINISHED}");`];
  const stderr = corpus.compileAfter(header, lines);
  // Some headers declare methods that need other headers first. That matters only if it makes a check fail.
  const errors = stderr.split('\n').filter((line) => /^<stdin>.*\berror\b/.test(line));
  if (!errors.pop()?.includes(FINISHED)) return [`the compiler did not get to the end: ${stderr.slice(0, 500)}`];
  return [...unchecked, ...errors];
}
