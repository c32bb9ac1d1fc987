import { type Block, Code, statementsOf } from './code.js';

const EMPTY = '{\n}';

let generatedCount = 0;

class Writer {
  readonly constants = new Map<unknown, string>();
  readonly variables = new Map<unknown, string>();

  block(block: Block): string {
    const statements = statementsOf(block).map((statement) => `${this.text(statement)};\n`);
    return `{\n${statements.join('')}}`;
  }

  text(part: unknown): string {
    if (!(part instanceof Code)) return this.#constant(part);
    const { node } = part;
    switch (node.is) {
      case 'variable':
        return nameIn(this.variables, 'v', part);
      case 'this':
      case 'arguments':
        return node.is;
      case 'literal':
        return this.#constant(node.value);
      case 'operator':
        return `(${this.text(node.left)} ${node.operator} ${this.text(node.right)})`;
      case 'call': {
        const values = (node.self ? [node.self, ...node.values] : node.values).map((value) => this.text(value));
        return `${this.text(node.target)}${node.self ? '.call' : ''}(${values.join()})`;
      }
      case 'get':
        return `${this.text(node.holder)}[${this.text(node.key)}]`;
      case 'put':
        return `(${this.text(node.holder)}[${this.text(node.key)}] = ${this.text(node.value)})`;
      case 'set':
        return `(${this.text(node.variable)} = ${this.text(node.value)})`;
      case 'object':
        return `({${node.entries.map(([key, value]) => `${JSON.stringify(key)}: ${this.text(value)}`).join()}})`;
      case 'closure':
        return `(() => ${this.block(node.body)})`;
      case 'when': {
        const [condition, then, otherwise] = [
          this.text(node.condition),
          this.block(node.then),
          this.block(node.otherwise),
        ];
        if (otherwise === EMPTY) return `if (${condition}) ${then}`;
        return then === EMPTY ? `if (!${condition}) ${otherwise}` : `if (${condition}) ${then} else ${otherwise}`;
      }
      case 'attempt': {
        const { body, caught, last } = node;
        const handler = caught ? `catch (${this.text(caught[0])}) ${this.block(caught[1])}` : '';
        return `try ${this.block(body)} ${handler} ${statementsOf(last).length > 0 ? `finally ${this.block(last)}` : ''}`;
      }
      default:
        return `${node.is} ${this.text(node.value)}`;
    }
  }

  #constant(value: unknown): string {
    if (value === undefined || value === null || typeof value === 'boolean') return String(value);
    if (typeof value === 'string') return JSON.stringify(value);
    return Number.isSafeInteger(value) && !Object.is(value, -0) ? `(${value})` : nameIn(this.constants, 'c', value);
  }
}

function nameIn(names: Map<unknown, string>, prefix: string, key: unknown): string {
  if (!names.has(key)) names.set(key, prefix + names.size);
  return names.get(key) as string;
}

/** A program as JavaScript, in which each call has a site of its own. It throws an EvalError where that is forbidden. */
export function generate(parameters: readonly Code[], body: Block): unknown {
  const writer = new Writer();
  const names = parameters.map((parameter) => writer.text(parameter));
  const text = writer.block(body);
  const locals = [...writer.variables.values()].slice(names.length).map((name) => `var ${name};`);
  // V8 folds a `var` that is set once as it does a `const`, and does not check it at each use. It pools what it learns
  // of functions that have the same text, which makes them all slower, so the number keeps them apart.
  const constants = [...writer.constants.values()].map((name, index) => `var ${name} = constants[${index}];`);
  const source = `'use strict'; ${constants.join('')} return function (${names.join()}) { ${locals.join('')} ${text} };`;
  return new Function('constants', `${source} // ${generatedCount++}`)([...writer.constants.keys()]);
}
