import { type Block, Code, type Operator, statementsOf } from './code.js';

/** One run of a program. */
interface Run {
  readonly self: unknown;
  readonly values: readonly unknown[];
  readonly variables: Map<Code, unknown>;
}

/** What a block gives when it has met a `return`. */
interface Returned {
  readonly value: unknown;
}

const OPERATORS: Record<Operator, (left: number, right: () => number) => unknown> = {
  '+': (left, right) => left + right(),
  '*': (left, right) => left * right(),
  '&': (left, right) => left & right(),
  '|': (left, right) => left | right(),
  '>>': (left, right) => left >> right(),
  '>>>': (left, right) => left >>> right(),
  '/': (left, right) => left / right(),
  '<': (left, right) => left < right(),
  '>': (left, right) => left > right(),
  '===': (left, right) => left === right(),
  '!==': (left, right) => left !== right(),
  '&&': (left, right) => left && right(),
  '||': (left, right) => left || right(),
  '??': (left, right) => left ?? right(),
};

function evaluate(part: unknown, run: Run): unknown {
  if (!(part instanceof Code)) return part;
  const { node } = part;
  switch (node.is) {
    case 'variable':
      return run.variables.get(part);
    case 'this':
      return run.self;
    case 'arguments':
      return run.values;
    case 'literal':
      return node.value;
    case 'operator':
      return OPERATORS[node.operator](evaluate(node.left, run) as number, () => evaluate(node.right, run) as number);
    case 'call': {
      const values = node.values.map((value) => evaluate(value, run));
      return Reflect.apply(evaluate(node.target, run) as () => unknown, evaluate(node.self, run), values);
    }
    case 'get':
      return (evaluate(node.holder, run) as Record<string, unknown>)[evaluate(node.key, run) as string];
    case 'put': {
      const holder = evaluate(node.holder, run) as Record<string, unknown>;
      return (holder[evaluate(node.key, run) as string] = evaluate(node.value, run));
    }
    case 'set':
      return run.variables.set(node.variable, evaluate(node.value, run)).get(node.variable);
    case 'object':
      return Object.fromEntries(node.entries.map(([key, value]) => [key, evaluate(value, run)]));
    case 'closure':
      return () => execute(node.body, run)?.value;
    default:
      throw new TypeError(`'${node.is}' is a statement, and has no value`);
  }
}

function execute(block: Block, run: Run): Returned | undefined {
  if (!block) return undefined;
  if (!(block instanceof Code)) {
    for (const statement of block) {
      const returned = execute(statement, run);
      if (returned) return returned;
    }
    return undefined;
  }
  const { node } = block;
  switch (node.is) {
    case 'when':
      return execute(evaluate(node.condition, run) ? node.then : node.otherwise, run);
    case 'attempt':
      try {
        return execute(node.body, run);
      } catch (error) {
        if (!node.caught) throw error;
        run.variables.set(node.caught[0], error);
        return execute(node.caught[1], run);
      } finally {
        execute(node.last, run);
      }
    case 'return':
      return { value: evaluate(node.value, run) };
    case 'throw':
      throw evaluate(node.value, run);
    default:
      return void evaluate(block, run);
  }
}

/** A program as a function that walks it, for runtimes that forbid generated code. */
export function interpret(parameters: readonly Code[], body: Block): unknown {
  const statements = statementsOf(body);
  return function (this: unknown, ...values: unknown[]): unknown {
    const variables = new Map(parameters.map((parameter, index) => [parameter, values[index]]));
    return execute(statements, { self: this, values, variables })?.value;
  };
}
