import type { Position } from '../source/idl-error.js';
import { integer } from './arithmetic.js';
import { type Attributes, type EnumDeclaration, qualify, type RecordDeclaration, type Variable } from './ast.js';
import { mergeAttributes, parseAttributes } from './attributes.js';
import { makeToken, type Token } from './lexer.js';
import type { TokenStream } from './token-stream.js';
import type { TypeParser } from './type-parser.js';

/** Takes the body of a struct, union or enum, and declares it. */
export function parseTaggedBody(
  types: TypeParser,
  kind: 'struct' | 'union' | 'enum',
  at: Position,
  tag: string | undefined,
  attributes: Attributes,
): RecordDeclaration | EnumDeclaration {
  const { tokens, context } = types;
  const common = { ...context.surroundings(), at, tag, name: tag ?? '', attributes };
  const packing = context.packing();
  let declaration: RecordDeclaration | EnumDeclaration;
  if (kind === 'enum') declaration = { ...common, kind, members: parseEnumMembers(types, tag) };
  else if (kind === 'union' && tokens.accept('switch')) {
    // An encapsulated union is, in memory, a struct of its discriminant and its arms.
    tokens.expect('(');
    const discriminant = types.variable();
    tokens.expect(')');
    const name = tokens.at('{') ? 'tagged_union' : tokens.name("a name or '{'").text;
    const arms = {
      ...common,
      kind,
      tag: undefined,
      name: '',
      attributes: new Map(),
      packing,
      fields: parseFields(types),
    };
    const selector = new Map([['switch_is', { at, values: [[makeToken('name', discriminant.name ?? '', at)]] }]]);
    const union: Variable = { at, name, type: { kind: 'inline', declaration: arms }, attributes: selector };
    declaration = { ...common, kind: 'struct', packing, fields: [discriminant, union] };
  } else declaration = { ...common, kind, packing, fields: parseFields(types) };
  context.scope.declare(declaration);
  return declaration;
}

function parseEnumMembers(types: TypeParser, tag: string | undefined): EnumDeclaration['members'] {
  const { tokens, context } = types;
  const { namespace } = context.surroundings();
  const members: EnumDeclaration['members'][number][] = [];
  let value = -1n;
  tokens.expect('{');
  while (!tokens.accept('}')) {
    if (context.directive()) continue;
    const attributes = parseAttributes(tokens);
    const name = tokens.name("an enum member or '}'").text;
    value = tokens.accept('=') ? types.integer() : value + 1n;
    members.push({ name, value, attributes });
    const constant = integer(value, 32, value > 0x7fffffffn);
    context.scope.defineConstant(qualify(namespace, name), constant);
    if (tag !== undefined) context.scope.defineConstant(qualify(namespace, `${tag}.${name}`), constant);
    if (!tokens.accept(',') && !tokens.at('}') && !context.directive()) tokens.unexpected("',' or '}'");
  }
  return members;
}

function parseFields(types: TypeParser): Variable[] {
  const { tokens, context } = types;
  const fields: Variable[] = [];
  tokens.expect('{');
  while (!tokens.accept('}')) {
    if (context.directive()) continue;
    const attributes = mergeAttributes(parseCaseLabels(tokens), parseAttributes(tokens));
    if (tokens.accept(';')) continue;
    const start = tokens.peek();
    const specifier = types.specifier();
    do {
      const { name, type } = types.declarator(specifier);
      const bitWidth = tokens.accept(':') ? Number(types.integer()) : undefined;
      const field = { at: name ?? start, name: name?.text, type, attributes, bitWidth };
      fields.push(armsSelectedBySibling(field, fields) ?? field);
    } while (tokens.accept(','));
    tokens.expect(';');
  }
  return fields;
}

/**
 * A C header may show MIDL `USHORT kind; union switch (USHORT kind) u {...};`, where C has a plain union. There is then
 * one `kind` in memory.
 */
function armsSelectedBySibling({ at, name, type }: Variable, siblings: readonly Variable[]): Variable | undefined {
  if (name !== undefined || type.kind !== 'inline' || type.declaration.kind !== 'struct' || !/\.h$/i.test(at.file))
    return undefined;
  const [discriminant, arms] = type.declaration.fields;
  return arms?.attributes.has('switch_is') && siblings.some((one) => one.name === discriminant.name) ? arms : undefined;
}

/** `case 1: case 2:` and `default:`, as the attributes that the other form of union has. */
function parseCaseLabels(tokens: TokenStream): Attributes {
  const labels = new Map<string, { at: Position; values: Token[][] }>();
  while (tokens.at('case') || tokens.at('default')) {
    const at = tokens.next();
    const value: Token[] = [];
    while (!tokens.done && !tokens.at(':') && !tokens.at(';')) value.push(tokens.next());
    tokens.expect(':');
    const label = labels.get(at.text) ?? { at, values: [] };
    label.values.push(value);
    labels.set(at.text, label);
  }
  return labels;
}
