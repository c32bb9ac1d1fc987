// A program as a small tree, which generate.ts turns into JavaScript and interpret.ts runs as it stands.
// Wherever a part is expected, any value that is not a Code is a constant, so a declaration cannot inject code.

export type Operator = '+' | '*' | '&' | '|' | '>>' | '>>>' | '/' | '<' | '>' | '===' | '!==' | '&&' | '||' | '??';

/** Statements in order. The empty ones let a condition leave a statement out. */
export type Block = Code | false | undefined | readonly Block[];

export type Node =
  | { readonly is: 'variable' | 'this' | 'arguments' }
  | { readonly is: 'literal'; readonly value: number }
  | { readonly is: 'operator'; readonly operator: Operator; readonly left: unknown; readonly right: unknown }
  | { readonly is: 'call'; readonly target: unknown; readonly self: unknown; readonly values: readonly unknown[] }
  | { readonly is: 'get'; readonly holder: unknown; readonly key: unknown }
  | { readonly is: 'put'; readonly holder: unknown; readonly key: unknown; readonly value: unknown }
  | { readonly is: 'set'; readonly variable: Code; readonly value: unknown }
  | { readonly is: 'object'; readonly entries: readonly (readonly [string, unknown])[] }
  | { readonly is: 'closure'; readonly body: Block }
  | { readonly is: 'when'; readonly condition: unknown; readonly then: Block; readonly otherwise: Block }
  | { readonly is: 'attempt'; readonly body: Block; readonly caught?: readonly [Code, Block]; readonly last: Block }
  | { readonly is: 'return' | 'throw'; readonly value: unknown };

export class Code {
  constructor(readonly node: Node) {}
}

export function statementsOf(block: Block): Code[] {
  return block instanceof Code ? [block] : block ? block.flatMap(statementsOf) : [];
}

export const THIS = new Code({ is: 'this' });
export const ARGUMENTS = new Code({ is: 'arguments' });
export const ARGUMENT_COUNT = new Code({ is: 'get', holder: ARGUMENTS, key: 'length' });

/** A new variable, which starts as `undefined`. */
export const variable = (): Code => new Code({ is: 'variable' });
/** A number, where a `Code` is called for. */
export const literal = (value: number): Code => new Code({ is: 'literal', value });
export const set = (variable: Code, value: unknown): Code => new Code({ is: 'set', variable, value });
export const get = (holder: unknown, key: unknown): Code => new Code({ is: 'get', holder, key });
export const put = (holder: unknown, key: unknown, value: unknown): Code => new Code({ is: 'put', holder, key, value });
export const object = (entries: readonly (readonly [string, unknown])[]): Code => new Code({ is: 'object', entries });
/** A function with no parameters, which shares the variables around it. */
export const closure = (body: Block): Code => new Code({ is: 'closure', body });
export const exit = (value?: unknown): Code => new Code({ is: 'return', value });
export const raise = (value: unknown): Code => new Code({ is: 'throw', value });

export function op(left: unknown, operator: Operator, right: unknown): Code {
  return new Code({ is: 'operator', operator, left, right });
}

export const plus = (left: Code, right: number): Code => (right === 0 ? left : op(left, '+', right));

/** The conditions that are not left out, joined; `false` if there are none. */
export function anyOf(...conditions: (Code | false | undefined)[]): Code | false {
  const given = statementsOf(conditions);
  return given.length > 0 && given.reduce((left, right) => op(left, '||', right));
}

export function call<Values extends unknown[]>(
  target: (...values: Values) => unknown,
  ...values: { [Index in keyof Values]: Values[Index] | Code }
): Code {
  return callOn(undefined, target, values);
}

export function callOn(self: Code | undefined, target: unknown, values: readonly unknown[]): Code {
  return new Code({ is: 'call', target, self, values });
}

/** A value that is made when a program first needs it. A property that is set only once is a constant to V8. */
export function once(make: () => unknown): Code {
  const made: { value?: unknown } = {};
  return op(
    get(made, 'value'),
    '??',
    call(() => (made.value = make())),
  );
}

export function when(condition: Code | boolean, then: Block, otherwise?: Block): Block {
  if (typeof condition === 'boolean') return condition ? then : otherwise;
  return new Code({ is: 'when', condition, then, otherwise });
}

/** `try`, with a `catch` if there is a handler, and a `finally` if `last` has statements. */
export function attempt(body: Block, handler: ((error: Code) => Block) | undefined, last?: Block): Block {
  if (!handler && statementsOf(last).length === 0) return body;
  if (statementsOf(body).length === 0) return last;
  const error = variable();
  return new Code({ is: 'attempt', body, caught: handler && [error, handler(error)], last });
}
