import { loadBuiltIn } from '../../model/built-in.js';
import { LINES_IN_PAGE, type StoredLine } from '../../model/stored.js';

/** The JSON texts of a generated module. A page is unpacked when one of its lines is first asked for. */
export class StoredLines {
  readonly #pages: (string | readonly string[])[];
  readonly #pageSize: number;

  /** In version 1 the texts are not packed. */
  constructor(version: number, texts: string[]) {
    this.#pages = version === 1 ? [texts] : texts;
    this.#pageSize = version === 1 ? texts.length : LINES_IN_PAGE;
  }

  text(line: StoredLine): string {
    if (typeof line === 'string') return line;
    const index = Math.floor(line / this.#pageSize);
    let page = this.#pages[index];
    if (typeof page === 'string') {
      const { inflateSync } = loadBuiltIn('node:zlib');
      this.#pages[index] = page = inflateSync(Buffer.from(page, 'base64')).toString().split('\n');
    }
    return page[line % this.#pageSize];
  }
}
