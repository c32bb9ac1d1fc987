import { IdlError, type Position } from '../source/idl-error.js';
import { limits } from '../source/limits.js';
import { applyBinary, applyUnary, integer, isTrue, parseNumber, type Value } from './arithmetic.js';
import { type Token, unquote } from './lexer.js';
import { TokenStream } from './token-stream.js';

/** An expression names a constant that nothing defines. */
export class UnknownConstant extends IdlError {
  readonly constant: string;

  constructor(at: Position, constant: string) {
    super(at, `${constant} is not a known constant`);
    this.constant = constant;
  }
}

/** What an expression needs to know of the declarations around it. */
export interface ExpressionContext {
  /** The least width of an integer: the preprocessor computes in 64 bits. */
  readonly bits: 32 | 64;
  constant(name: string): Value | undefined;
  /** Takes a type name, if the stream is at one. */
  type(tokens: TokenStream): { size(): number; cast(value: Value): Value } | undefined;
}

/** Computes later, so that the untaken side of `&&`, `||` and `?:` cannot fail. */
type Deferred = () => Value;

const PRECEDENCE = new Map(
  ['||', '&&', '|', '^', '&', '== !=', '< > <= >=', '<< >>', '+ -', '* / %'].flatMap((level, index) =>
    level.split(' ').map((operator) => [operator, index + 1] as const),
  ),
);

/** Takes one constant expression from the stream; calling the result gives its value. */
export function parseExpression(tokens: TokenStream, context: ExpressionContext): Deferred {
  return new ExpressionParser(tokens, context).conditional();
}

/** The value of tokens that must make up exactly one expression. */
export function evaluate(tokens: readonly Token[], at: Position, context: ExpressionContext): Value {
  const stream = new TokenStream([...tokens], at);
  const value = parseExpression(stream, context);
  if (!stream.done) stream.unexpected('an operator');
  return value();
}

/** The truth of an `#if` line, in which names that are not macros count as 0. */
export function evaluateCondition(tokens: readonly Token[], at: Position): boolean {
  return isTrue(evaluate(tokens, at, { bits: 64, constant: () => integer(0n), type: () => undefined }));
}

class ExpressionParser {
  readonly #tokens: TokenStream;
  readonly #context: ExpressionContext;
  #operators = 0;

  constructor(tokens: TokenStream, context: ExpressionContext) {
    this.#tokens = tokens;
    this.#context = context;
  }

  conditional(): Deferred {
    const condition = this.#binary(1);
    if (!this.#tokens.accept('?')) return condition;
    const whenTrue = this.#tokens.nested(() => this.conditional());
    this.#tokens.expect(':');
    const whenFalse = this.#tokens.nested(() => this.conditional());
    return () => (isTrue(condition()) ? whenTrue() : whenFalse());
  }

  #binary(weakest: number): Deferred {
    let result = this.#unary();
    for (;;) {
      const operator = this.#tokens.peek();
      const precedence = PRECEDENCE.get(operator.text) ?? 0;
      if (precedence < weakest) return result;
      if (++this.#operators > limits.operators) {
        throw new IdlError(operator, `more than ${limits.operators} operators in one expression`);
      }
      this.#tokens.next();
      const left = result;
      const right = this.#binary(precedence + 1);
      result = () => applyBinary(operator, left(), right);
    }
  }

  #unary(): Deferred {
    const tokens = this.#tokens;
    const first = tokens.peek();
    if (['-', '+', '~', '!'].includes(first.text)) {
      tokens.next();
      const operand = tokens.nested(() => this.#unary());
      return () => applyUnary(first, operand());
    }
    if (tokens.accept('sizeof')) {
      tokens.expect('(');
      const type = this.#context.type(tokens) ?? tokens.unexpected('a type');
      tokens.expect(')');
      return () => integer(BigInt(type.size()));
    }
    if (!tokens.accept('(')) return this.#primary();
    const type = this.#context.type(tokens);
    if (type === undefined) {
      const inner = tokens.nested(() => this.conditional());
      tokens.expect(')');
      return inner;
    }
    tokens.expect(')');
    const operand = tokens.nested(() => this.#unary());
    return () => type.cast(operand());
  }

  #primary(): Deferred {
    const tokens = this.#tokens;
    const first = tokens.peek();
    switch (first.kind) {
      case 'number':
        tokens.next();
        return () => parseNumber(first, this.#context.bits);
      case 'character':
        tokens.next();
        return () => integer(Array.from(unquote(first.text)).reduce(appendCharacter, 0n));
      case 'string': {
        let text = '';
        while (tokens.peek().kind === 'string') text += unquote(tokens.next().text);
        return () => text;
      }
      case 'name': {
        const name = tokens.dottedName('a name');
        return () => {
          const value = this.#context.constant(name);
          if (value === undefined) throw new UnknownConstant(first, name);
          return value;
        };
      }
      default:
        return tokens.unexpected('a value');
    }
  }
}

function appendCharacter(value: bigint, character: string): bigint {
  return BigInt.asUintN(32, (value << 8n) | BigInt(character.charCodeAt(0)));
}
