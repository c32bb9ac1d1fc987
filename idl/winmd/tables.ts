// The tables of one file, read in place: a cell is decoded when it is asked for.
import type { Cursor } from './cursor.js';
import type { FileBytes } from './file-bytes.js';
import { type Coding, CODINGS, SCHEMA, type TableName, tagBitsOf } from './schema.js';
import { corrupt } from './winmd-error.js';

const WIDE_HEAPS: Readonly<Record<string, number>> = { string: 1, guid: 2, blob: 4 };
const HAS_EXTRA_WORD = 0x40;

/** From `first`, up to but without `end`. Rows count from 1. */
export interface Rows {
  readonly first: number;
  readonly end: number;
}

interface Place {
  readonly offset: number;
  readonly isWide: boolean;
}

export class Table<Column extends string = string> {
  readonly #columns = {} as Record<Column, Place>;
  readonly #rowSize: number = 0;
  readonly #file: FileBytes;
  readonly #start: number;

  /** Takes its rows from the stream. */
  constructor(
    private readonly name: string,
    readonly count: number,
    sizes: readonly (readonly [column: string, size: number])[],
    stream: Cursor,
  ) {
    for (const [column, size] of sizes) {
      this.#columns[column as Column] = { offset: this.#rowSize, isWide: size > 2 };
      this.#rowSize += size;
    }
    this.#file = stream.file;
    this.#start = stream.range(count * this.#rowSize, `the ${name} table`).position;
  }

  get(row: number, column: Column): number {
    if (row < 1 || row > this.count) throw corrupt(this.#file.path, `the ${this.name} table has no row ${row}`);
    return this.#cell(row, this.#columns[column]);
  }

  #cell(row: number, { offset, isWide }: Place): number {
    const at = this.#start + (row - 1) * this.#rowSize + offset;
    const bytes = this.#file.need(at, at + (isWide ? 4 : 2));
    const low = bytes[at] | (bytes[at + 1] << 8);
    return isWide ? (low | (bytes[at + 2] << 16) | (bytes[at + 3] << 24)) >>> 0 : low;
  }

  /** Every value of a column, by row. */
  column(column: Column): Uint32Array {
    const { offset, isWide } = this.#columns[column];
    const bytes = this.#file.need(this.#start, this.#start + this.count * this.#rowSize);
    const view = new DataView(bytes.buffer, bytes.byteOffset + this.#start);
    const values = new Uint32Array(this.count + 1);
    for (let row = 1, at = offset; row < values.length; row++, at += this.#rowSize) {
      values[row] = isWide ? view.getUint32(at, true) : view.getUint16(at, true);
    }
    return values;
  }

  /** The rows of another table that a row owns: those up to where the next row's begin. */
  owned(row: number, column: Column, target: { readonly count: number }): Rows {
    const first = this.get(row, column);
    const end = row < this.count ? this.get(row + 1, column) : target.count + 1;
    if (first > end || end > target.count + 1) {
      throw corrupt(this.#file.path, `the ${column} of row ${row} of the ${this.name} table are out of order`);
    }
    return { first, end };
  }

  /** The rows that have a value, in the column that the table is sorted by. */
  matching(column: Column, value: number): Rows {
    const place = this.#columns[column];
    let first = 1;
    let end = this.count + 1;
    while (first < end) {
      const middle = (first + end) >>> 1;
      if (this.#cell(middle, place) < value) first = middle + 1;
      else end = middle;
    }
    while (end <= this.count && this.#cell(end, place) === value) end++;
    return { first, end };
  }
}

export function mapRows<Item>({ first, end }: Rows, read: (row: number) => Item): Item[] {
  const items: Item[] = [];
  for (let row = first; row < end; row++) items.push(read(row));
  return items;
}

export type Tables = { readonly [Name in TableName]: Table<keyof (typeof SCHEMA)[Name] & string> };

export function tablesOf(stream: Cursor): Tables {
  const names = Object.keys(SCHEMA) as TableName[];
  const heapFlags = stream.at(6).u8();
  const present = stream.at(8).range(8, 'the list of tables');
  stream.skip(24);
  const counts = new Map<string | undefined, number>();
  for (let number = 0; number < 64; number++) {
    const isPresent = present.at(number >> 3).u8() & (1 << (number & 7));
    if (isPresent) counts.set(names[number] ?? `table ${number}`, stream.u32());
  }
  if (heapFlags & HAS_EXTRA_WORD) stream.skip(4);

  const countOf = (table: string | undefined): number => counts.get(table) ?? 0;
  const sizeOf = (column: string | number): number => {
    if (typeof column === 'number') return column;
    if (column in WIDE_HEAPS) return heapFlags & WIDE_HEAPS[column] ? 4 : 2;
    if (column in SCHEMA) return countOf(column) < 2 ** 16 ? 2 : 4;
    const limit = 2 ** (16 - tagBitsOf(column as Coding));
    return CODINGS[column as Coding].every((table) => countOf(table) < limit) ? 2 : 4;
  };
  const tables = names.map((name) => {
    const columns = Object.entries<string | number>(SCHEMA[name]);
    const sizes = columns.map(([column, kind]) => [column, sizeOf(kind)] as const);
    return [name, new Table(name, countOf(name), sizes, stream)];
  });
  return Object.fromEntries(tables) as Tables;
}
