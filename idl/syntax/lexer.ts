import { IdlError, type Position } from '../source/idl-error.js';

export type TokenKind = 'name' | 'number' | 'string' | 'character' | 'uuid' | 'symbol' | 'pragma' | 'end';

export interface Token extends Position {
  readonly kind: TokenKind;
  readonly text: string;
  /** White space comes before it. */
  readonly spaced: boolean;
  readonly startsLine: boolean;
  /** It names a macro that was being expanded when it was met, so it is never expanded. */
  readonly frozen: boolean;
}

const PATTERNS: readonly (readonly [TokenKind, RegExp])[] = [
  ['uuid', /[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}\b/iy],
  ['name', /(?!L["'])[\p{ID_Start}_$][\p{ID_Continue}$]*/uy],
  ['number', /0[xX]\w*|\.?\d(?:[eE][+-]|[\w.])*/y],
  ['symbol', /##|<<|>>|[<>=!]=|&&|\|\||->|::|\.\.\./y],
];
const LINE_SPLICE = /\\[ \t]*\n/y;
/** MIDL lets the strings of these run on over lines. */
const RUNS_ON: ReadonlySet<string | undefined> = new Set(['helpstring', 'cpp_quote']);
const SPACE = /\s/;

/** Splits text into tokens. Stray characters become symbols, since they may lie in a skipped `#if` group. */
export function tokenize(text: string, file: string): Token[] {
  const tokens: Token[] = [];
  let offset = 0;
  let line = 1;
  let lineOffset = 0;
  let spaced = false;
  let startsLine = true;

  const advanceTo = (end: number): void => {
    for (; offset < end; offset++) {
      if (text.charCodeAt(offset) === 10) {
        line++;
        lineOffset = offset + 1;
      }
    }
  };

  while (offset < text.length) {
    const column = offset - lineOffset + 1;
    const blankEnd = endOfBlank(text, offset);
    if (blankEnd < 0) throw new IdlError({ file, line, column }, 'this comment is never closed');
    if (blankEnd > offset) {
      startsLine ||= text[offset] === '\n';
      spaced = true;
      advanceTo(blankEnd);
      continue;
    }
    const [kind, end] = scan(text, offset, RUNS_ON.has(tokens.at(-2)?.text));
    tokens.push({ kind, text: text.slice(offset, end), file, line, column, spaced, startsLine, frozen: false });
    spaced = startsLine = false;
    advanceTo(end);
  }
  tokens.push(makeToken('end', '', { file, line, column: offset - lineOffset + 1 }));
  return tokens;
}

export function makeToken(kind: TokenKind, text: string, at: Position, spaced = false, frozen = false): Token {
  return { kind, text, file: at.file, line: at.line, column: at.column, spaced, startsLine: false, frozen };
}

/** The text of a run of tokens, with one space wherever the source had any. */
export function spell(tokens: readonly Token[]): string {
  return tokens.map((token, index) => (index > 0 && token.spaced ? ' ' : '') + token.text).join('');
}

/** Where the space or comment at `offset` ends: `offset` if there is none, and -1 if it has no end. */
function endOfBlank(text: string, offset: number): number {
  const character = text.charAt(offset);
  if (character === '\\') return endOfMatch(LINE_SPLICE, text, offset);
  if (character === '/' && text[offset + 1] === '*') {
    const close = text.indexOf('*/', offset + 2);
    return close < 0 ? -1 : close + 2;
  }
  if (character === '/' && text[offset + 1] === '/') {
    let end = text.indexOf('\n', offset);
    while (end > 0 && text[end - 1] === '\\') end = text.indexOf('\n', end + 1);
    return end < 0 ? text.length : end;
  }
  return character === ' ' || SPACE.test(character) ? offset + 1 : offset;
}

function scan(text: string, offset: number, mayRunOn: boolean): [TokenKind, number] {
  const opening = text[offset] === 'L' ? offset + 1 : offset;
  if (text[opening] === '"' || text[opening] === "'") return scanQuoted(text, opening, mayRunOn);
  for (const [kind, pattern] of PATTERNS) {
    const end = endOfMatch(pattern, text, offset);
    if (end > offset) return [kind, end];
  }
  return ['symbol', offset + 1];
}

/** A quotation left open takes the rest of its line, as one symbol. */
function scanQuoted(text: string, opening: number, mayRunOn: boolean): [TokenKind, number] {
  const quote = text[opening];
  let end = opening + 1;
  for (; end < text.length && (mayRunOn || text[end] !== '\n'); end++) {
    if (text[end] === quote) return [quote === '"' ? 'string' : 'character', end + 1];
    if (text[end] === '\\') end++;
  }
  return ['symbol', Math.min(end, text.length)];
}

function endOfMatch(pattern: RegExp, text: string, offset: number): number {
  pattern.lastIndex = offset;
  return pattern.test(text) ? pattern.lastIndex : offset;
}

const ESCAPES: Readonly<Record<string, string>> = {
  a: '\x07',
  b: '\b',
  f: '\f',
  n: '\n',
  r: '\r',
  t: '\t',
  v: '\v',
  '\n': '',
  '\\': '\\',
  '"': '"',
  "'": "'",
  '?': '?',
};

/** The value of a string or character literal. An unknown escape keeps its backslash, as in a path. */
export function unquote(literal: string): string {
  const wide = literal.startsWith('L');
  const escape = wide ? /\\(x[\da-fA-F]{1,4}|[0-7]{1,3}|[^])/g : /\\(x[\da-fA-F]{1,2}|[0-7]{1,3}|[^])/g;
  return literal.slice(wide ? 2 : 1, -1).replace(escape, (whole, code: string) => {
    if (/^[0-7]/.test(code)) return String.fromCharCode(parseInt(code, 8));
    return code.length > 1 ? String.fromCharCode(parseInt(code.slice(1), 16)) : (ESCAPES[code] ?? whole);
  });
}
