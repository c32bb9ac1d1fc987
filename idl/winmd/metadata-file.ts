import { basename } from 'node:path';
import type { Cursor } from './cursor.js';
import { FileBytes } from './file-bytes.js';
import { type Streams, streamsOf } from './image.js';
import { type Tables, tablesOf } from './tables.js';
import { corrupt, WIN32_METADATA, WinmdError } from './winmd-error.js';

const MAX_NAME_LENGTH = 1024;
const WINDOWS_RUNTIME_TYPE = 0x4000;

// What WinRT allows in a name, and so all that can reach generated code. A parameterised type ends with its arity.
const ASCII_IDENTIFIER = /^[A-Za-z_]\w*$/;
const ASCII_NAME = /^[A-Za-z_]\w*(?:\.[A-Za-z_]\w*)*(?:`\d+)?$/;
const NAME = /^[\p{L}_][\p{L}\p{Nd}_]*(?:\.[\p{L}_][\p{L}\p{Nd}_]*)*(?:`\d+)?$/u;

/** One `.winmd` file: its tables, its heaps, and its types by name. */
export class MetadataFile {
  readonly tables: Tables;
  readonly #streams: Streams;
  /** The heap of strings, a character for each byte, since one slice of this is quicker than decoding one name. */
  readonly #heap: string;
  readonly #names = new Map<number, string>();
  readonly #typeNames = new Map<number, string>();
  readonly #rowsByNamespace = new Map<string, number[]>();
  readonly #typesByNamespace = new Map<string, Map<string, number>>();

  constructor(readonly path: string) {
    this.#streams = streamsOf(new FileBytes(path));
    const { strings } = this.#streams;
    this.#heap = strings.text(strings.end - strings.position, 'latin1');
    this.tables = tablesOf(this.#streams.tables);
    if (!this.#streams.version.startsWith('WindowsRuntime')) throw this.#notWinRt();
    const { TypeDef } = this.tables;
    const [fields, methods, flags] = [TypeDef.column('fields'), TypeDef.column('methods'), TypeDef.column('flags')];
    const namespaces = TypeDef.column('namespace');
    let rows: number[] = [];
    for (let row = 1, last = -1; row <= TypeDef.count; row++) {
      // Otherwise many types could each claim all the members.
      if (fields[row] < fields[row - 1] || methods[row] < methods[row - 1]) {
        throw this.corrupt('the members of its types are out of order');
      }
      if (!(flags[row] & WINDOWS_RUNTIME_TYPE)) continue;
      if (namespaces[row] !== last) {
        const namespace = this.name((last = namespaces[row]));
        this.#rowsByNamespace.set(namespace, (rows = this.#rowsByNamespace.get(namespace) ?? []));
      }
      rows.push(row);
    }
  }

  get namespaces(): Iterable<string> {
    return this.#rowsByNamespace.keys();
  }

  /** The row of each type in a namespace, by its name without the arity. */
  typesIn(namespace: string): ReadonlyMap<string, number> | undefined {
    let types = this.#typesByNamespace.get(namespace);
    const rows = this.#rowsByNamespace.get(namespace);
    if (types || !rows) return types;
    types = new Map(rows.map((row) => [this.simpleName(this.tables.TypeDef.get(row, 'name')), row]));
    this.#typesByNamespace.set(namespace, types);
    return types;
  }

  /** The full names of its types of one name. It looks for the name in the heap, and so decodes no other. */
  typesNamed(name: string): string[] {
    const heap = this.#heap;
    const offsets = new Set<number>();
    for (const ending of '\0`') {
      const text = Buffer.from(name + ending).toString('latin1');
      for (let at = heap.indexOf(text); at >= 0; at = heap.indexOf(text, at + 1)) offsets.add(at);
    }
    const { TypeDef } = this.tables;
    const names = TypeDef.column('name');
    const rows = [...offsets].flatMap((offset) => {
      const found: number[] = [];
      for (let row = names.indexOf(offset, 1); row > 0; row = names.indexOf(offset, row + 1)) found.push(row);
      return found.filter((row) => TypeDef.get(row, 'flags') & WINDOWS_RUNTIME_TYPE);
    });
    return rows.map((row) => this.typeName('TypeDef', row));
  }

  /** The full name of a type that it defines or refers to. */
  typeName(table: 'TypeDef' | 'TypeRef', row: number): string {
    const key = table === 'TypeDef' ? row : -row;
    let name = this.#typeNames.get(key);
    if (name !== undefined) return name;
    const types = this.tables[table];
    name = `${this.name(types.get(row, 'namespace'))}.${this.simpleName(types.get(row, 'name'))}`;
    this.#typeNames.set(key, name);
    return name;
  }

  /** Text from the heap of strings, which may be anything. */
  text(offset: number): string {
    const text = this.#undecoded(offset);
    return /[\x80-\xff]/.test(text) ? Buffer.from(text, 'latin1').toString() : text;
  }

  #undecoded(offset: number): string {
    const stop = this.#heap.indexOf('\0', offset);
    if (stop < 0 || stop - offset > MAX_NAME_LENGTH) throw this.corrupt('a name has no end');
    return this.#heap.slice(offset, stop);
  }

  /** Identifiers with dots between them. */
  name(offset: number): string {
    let name = this.#names.get(offset);
    if (name === undefined) this.#names.set(offset, (name = this.requireName(this.text(offset))));
    return name;
  }

  /** One identifier. */
  simpleName(offset: number): string {
    const plain = this.#undecoded(offset);
    if (ASCII_IDENTIFIER.test(plain)) return plain;
    const name = this.name(offset);
    if (name.includes('.')) throw this.corrupt(`${name} is not an identifier`);
    const arity = name.indexOf('`');
    return arity < 0 ? name : name.slice(0, arity);
  }

  requireName(text: string): string {
    if (text.length <= MAX_NAME_LENGTH && (ASCII_NAME.test(text) || NAME.test(text))) return text;
    throw this.corrupt(`${JSON.stringify(text.slice(0, 40))} is not a name`);
  }

  blob(offset: number): Cursor {
    const blobs = this.#streams.blobs.at(offset);
    return blobs.range(blobs.compressed(), 'a signature or a value');
  }

  corrupt(problem: string): WinmdError {
    return corrupt(this.path, problem);
  }

  #notWinRt(): WinmdError {
    const isWin32 = /win32/i.test(basename(this.path));
    const problem = isWin32 ? WIN32_METADATA : "this is metadata of .NET's, and not of WinRT's";
    return new WinmdError(this.path, problem);
  }
}
