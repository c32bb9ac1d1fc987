import { readdirSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import type { TypeDescription } from '../../framework/features/winrt/projection/description.js';
import { MetadataFile } from './metadata-file.js';
import { TypeReader } from './type-reader.js';

/** As deep as the SDK's `References` folder keeps them. */
const FOLDER_DEPTH = 3;

export function isWinmd(path: string): boolean {
  return /\.winmd$/i.test(path);
}

/** The file itself, or the `.winmd` files in a folder and in those below it, nearest first. */
export function metadataFilesAt(path: string, depth = FOLDER_DEPTH): string[] {
  const status = statSync(path, { throwIfNoEntry: false });
  if (!status?.isDirectory()) return status?.isFile() ? [path] : [];
  const entries = readdirSync(path, { withFileTypes: true }).sort((one, other) => (one.name < other.name ? -1 : 1));
  const files = entries.filter((entry) => !entry.isDirectory() && isWinmd(entry.name));
  const folders = depth > 0 ? entries.filter((entry) => entry.isDirectory()) : [];
  return [...files, ...folders].flatMap(({ name }) => metadataFilesAt(join(path, name), depth - 1));
}

export function splitName(fullName: string): [namespace: string, name: string] {
  const dot = fullName.lastIndexOf('.');
  return [fullName.slice(0, Math.max(dot, 0)), fullName.slice(dot + 1)];
}

/** The types of some files and of those that they refer to. A file is opened, and a type read, when it is needed. */
export class Catalog {
  readonly #readers = new Map<string, TypeReader>();
  readonly #descriptions = new Map<string, TypeDescription | undefined>();
  readonly #searchOrders = new Map<string, readonly string[]>();

  constructor(
    private readonly sources: readonly string[],
    private readonly references: readonly string[],
  ) {}

  /** The namespaces of the sources. */
  namespaces(): Set<string> {
    return new Set(this.sources.flatMap((path) => [...this.#readerOf(path).file.namespaces]));
  }

  /** The full names of the sources' types in one namespace. */
  namesIn(namespace: string): string[] {
    const names = this.sources.flatMap((path) => [...(this.#readerOf(path).file.typesIn(namespace)?.keys() ?? [])]);
    return [...new Set(names)].map((name) => `${namespace}.${name}`);
  }

  /** The full names of the sources' types that have this name within their namespaces. */
  namesEndingIn(name: string): string[] {
    return [...new Set(this.sources.flatMap((path) => this.#readerOf(path).file.typesNamed(name)))];
  }

  describe(fullName: string): TypeDescription | undefined {
    if (!this.#descriptions.has(fullName)) this.#descriptions.set(fullName, this.#read(fullName));
    return this.#descriptions.get(fullName);
  }

  #read(fullName: string): TypeDescription | undefined {
    const [namespace, name] = splitName(fullName);
    for (const path of this.#searchOrderFor(namespace)) {
      const reader = this.#readerOf(path);
      const row = reader.file.typesIn(namespace)?.get(name);
      if (row !== undefined) return reader.describe(row);
    }
    return undefined;
  }

  /** A file is named for the namespaces that it holds, so the one whose name fits is tried first. */
  #searchOrderFor(namespace: string): readonly string[] {
    let order = this.#searchOrders.get(namespace);
    if (order) return order;
    const fits = (path: string): boolean =>
      `${namespace}.`.toLowerCase().startsWith(basename(path).slice(0, -'winmd'.length).toLowerCase());
    const sorted = (paths: readonly string[]): string[] => [...paths.filter(fits), ...paths.filter((p) => !fits(p))];
    this.#searchOrders.set(namespace, (order = [...sorted(this.sources), ...sorted(this.references)]));
    return order;
  }

  #readerOf(path: string): TypeReader {
    let reader = this.#readers.get(path);
    if (!reader) this.#readers.set(path, (reader = new TypeReader(new MetadataFile(path))));
    return reader;
  }
}
