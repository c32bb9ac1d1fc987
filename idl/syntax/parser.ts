import { IdlError, type Position } from '../source/idl-error.js';
import type { Value } from './arithmetic.js';
import {
  type Attribute,
  type Attributes,
  type ClassDeclaration,
  type InterfaceDeclaration,
  type Method,
  type NamedType,
  NO_ATTRIBUTES,
  qualify,
  type Surroundings,
  type Variable,
} from './ast.js';
import { mergeAttributes, parseAttributeList, parseAttributes, uuidOf } from './attributes.js';
import { factoriesIn, parseClassMember } from './classes.js';
import { constantOf } from './constant-of.js';
import { convert } from './constants.js';
import { QuotedCpp } from './cpp-quote.js';
import { spell, type Token, tokenize, unquote } from './lexer.js';
import { Packing } from './packing.js';
import type { Scope } from './scope.js';
import { TokenStream } from './token-stream.js';
import { type TypeContext, TypeParser } from './type-parser.js';

/** What the parser of one file needs from the reader of them all. */
export interface ParserHost {
  readonly scope: Scope;
  readonly origin: Surroundings['origin'];
  readonly isOdl: boolean;
  importFile(name: string, at: Position): void;
  importLibrary(name: string, at: Position): void;
  use(type: NamedType): void;
}

type Header = Surroundings & { readonly at: Position; readonly name: string; readonly attributes: Attributes };

const NO_MEMBERS = { typeParameters: [], base: undefined, requires: [], properties: [], exposes: undefined };

/** Parses a preprocessed file into the host's scope. */
export function parse(tokens: Token[], host: ParserHost): void {
  new Parser(new TokenStream(tokens, tokens.at(-1) ?? { file: '', line: 1, column: 1 }), host).file();
}

class Parser implements TypeContext {
  readonly scope: Scope;
  readonly isOdl: boolean;
  readonly #host: ParserHost;
  readonly #tokens: TokenStream;
  readonly #types: TypeParser;
  readonly #packing = new Packing();
  readonly #cpp = new QuotedCpp(this.#packing);
  #namespace = '';
  #isInLibrary = false;
  #typeParameters: readonly string[] = [];

  constructor(tokens: TokenStream, host: ParserHost) {
    this.scope = host.scope;
    this.isOdl = host.isOdl;
    this.#host = host;
    this.#tokens = tokens;
    this.#types = new TypeParser(tokens, this);
  }

  file(): void {
    while (!this.#tokens.done) this.#statement([]);
  }

  surroundings(): Surroundings {
    return { namespace: this.#namespace, origin: this.#host.origin, standIn: this.#cpp.hidden };
  }

  packing(): number | undefined {
    return this.#packing.current;
  }

  use(type: NamedType): void {
    if (!this.#typeParameters.includes(type.name)) this.#host.use(type);
  }

  directive(): boolean {
    const tokens = this.#tokens;
    const at = tokens.peek();
    if (at.kind === 'pragma') this.#packing.obey(tokens.next().text);
    else if (tokens.accept('cpp_quote')) {
      tokens.expect('(');
      for (const line of this.#string().split('\n')) this.#quoted(line, at);
      tokens.expect(')');
    } else if (tokens.accept('midl_pragma')) {
      tokens.name('a pragma');
      tokens.parenthesized();
    } else return false;
    return true;
  }

  #quoted(line: string, at: Position): void {
    const definition = this.#cpp.read(line);
    if (definition === undefined) return;
    const header = { ...this.surroundings(), at, name: definition.name, attributes: NO_ATTRIBUTES };
    if (definition.kind === 'guid') this.scope.declare({ ...header, kind: 'guid', guid: definition.guid });
    else if (this.scope.constant(definition.name, '') === undefined) {
      this.#constant(header, definition.text, () => constantOf(tokenize(definition.text, at.file), at, this.scope, ''));
    }
  }

  /** Constants that only a C compiler can compute are passed over. */
  #constant(header: Header, text: string, compute: () => Value): void {
    try {
      this.scope.declare({ ...header, kind: 'constant', value: compute(), isMask: /0x|<<|\|/i.test(text) });
    } catch (error) {
      if (!(error instanceof IdlError)) throw error;
    }
  }

  #string(): string {
    const tokens = this.#tokens;
    if (tokens.peek().kind !== 'string') tokens.unexpected('a string');
    let text = '';
    while (tokens.peek().kind === 'string') text += unquote(tokens.next().text);
    return text;
  }

  #block(item: () => void): void {
    const open = this.#tokens.expect('{');
    while (!this.#tokens.accept('}')) {
      if (this.#tokens.done) throw new IdlError(open, "this '{' is never closed");
      if (!this.#tokens.accept(';') && !this.directive()) this.#tokens.nested(item);
    }
  }

  /** Takes one statement. Functions go to `methods`, which only an interface keeps. */
  #statement(methods: Method[]): void {
    const tokens = this.#tokens;
    if (tokens.accept(';') || this.directive()) return;
    const list = parseAttributeList(tokens);
    const attributes = list.length === 0 ? NO_ATTRIBUTES : new Map(list);
    const keyword = tokens.peek().text;
    const header = (): Header => {
      tokens.next();
      const at = tokens.peek();
      return { ...this.surroundings(), at, name: tokens.dottedName(`a name after '${keyword}'`), attributes };
    };
    switch (keyword) {
      case 'import':
        tokens.next();
        do {
          const at = tokens.peek();
          this.#host.importFile(at.kind === 'string' ? tokens.next().text.slice(1, -1) : this.#string(), at);
        } while (tokens.accept(','));
        return void tokens.expect(';');
      case 'importlib': {
        const at = tokens.next();
        const [[name] = []] = tokens.parenthesized();
        return name?.kind === 'string' ? this.#host.importLibrary(name.text.slice(1, -1), at) : undefined;
      }
      case 'declare_guid':
        return this.#guid(tokens.next());
      case 'library':
        this.scope.declare({ ...header(), kind: 'library' });
        this.#isInLibrary = true;
        this.#block(() => this.#statement([]));
        this.#isInLibrary = false;
        return;
      case 'module':
      case 'apicontract':
        header();
        return tokens.accept(';') ? undefined : this.#block(() => this.#statement([]));
      case 'namespace':
        return this.#namespaceBody(header().name);
      case 'declare':
        tokens.next();
        return this.#block(() => this.#instance());
      case 'interface':
        return this.#interface(header());
      case 'dispinterface':
        return this.#dispinterface(header());
      case 'delegate':
        return tokens.at(';', 2) ? void this.#isForward(header()) : this.#delegate(attributes);
      case 'attribute':
        header();
        return this.#block(() => this.#types.variable());
      case 'coclass':
      case 'runtimeclass':
        return this.#class(keyword, header(), list);
      case 'typedef':
        return this.#typedef(attributes);
      default:
        return this.#declaration(attributes, methods);
    }
  }

  #guid(at: Token): void {
    const [[name] = [], value = []] = this.#tokens.parenthesized();
    const guid = uuidOf(new Map([['uuid', { at, values: [value] }]]));
    if (name === undefined || guid === undefined) throw new IdlError(at, 'declare_guid takes a name and a GUID');
    this.scope.declare({ ...this.surroundings(), at, attributes: NO_ATTRIBUTES, kind: 'guid', name: name.text, guid });
  }

  #namespaceBody(name: string): void {
    const outer = this.#namespace;
    this.#namespace = qualify(outer, name);
    this.#block(() => this.#statement([]));
    this.#namespace = outer;
  }

  #instance(): void {
    this.#tokens.expect('interface');
    const type = this.#usedName('an interface');
    const { at, name } = type;
    this.scope.declare({ ...this.surroundings(), kind: 'instance', at, name, attributes: NO_ATTRIBUTES, type });
    this.#tokens.expect(';');
  }

  #usedName(what: string): NamedType {
    const type = this.#types.named(what);
    this.use(type);
    return type;
  }

  #typedef(leading: Attributes): void {
    const tokens = this.#tokens;
    tokens.next();
    const attributes = mergeAttributes(leading, parseAttributes(tokens));
    const specifier = this.#types.specifier(attributes);
    let unnamed = specifier.kind === 'inline' ? specifier.declaration : undefined;
    if (unnamed !== undefined && tokens.accept(';')) return;
    do {
      const { name: at = tokens.unexpected('a name for the type'), type } = this.#types.declarator(specifier);
      if (unnamed !== undefined && type === specifier) {
        unnamed.name = at.text;
        unnamed = undefined;
      }
      this.scope.declare({ ...this.surroundings(), kind: 'typedef', at, name: at.text, attributes, type });
    } while (tokens.accept(','));
    tokens.expect(';');
  }

  /** A function, a constant, a variable, or a struct or enum on its own. */
  #declaration(attributes: Attributes, methods: Method[]): void {
    const tokens = this.#tokens;
    const isExtern = tokens.at('extern');
    const specifier = this.#types.specifier(attributes);
    const isTagged = specifier.kind === 'inline' || (specifier.kind === 'named' && specifier.tag !== undefined);
    if (isTagged && tokens.accept(';')) return;
    do {
      const { name: at = tokens.unexpected('a name'), type } = this.#types.declarator(specifier);
      if (type.kind === 'function') {
        methods.push({ at, name: at.text, attributes, returns: type.returns, parameters: type.parameters });
        if (tokens.accept('=')) tokens.expect('0');
        else if (tokens.at('{')) return this.#skipBody();
      } else if (tokens.accept('=')) {
        const [value, written] = tokens.capture(() => this.#types.expression());
        const header = { ...this.surroundings(), at, name: at.text, attributes };
        this.#constant(header, spell(written), () => convert(value(), type, this.scope));
      } else if (!isExtern && !isTagged) tokens.unexpected("'(' or '='");
    } while (tokens.accept(','));
    tokens.expect(';');
  }

  /** A C header that is included for its macros may define inline functions too. */
  #skipBody(): void {
    this.#block(() => (this.#tokens.at('{') ? this.#skipBody() : void this.#tokens.next()));
  }

  #parseTypeParameters(): string[] {
    const names: string[] = [];
    if (!this.#tokens.accept('<')) return names;
    do names.push(this.#tokens.name('a type parameter').text);
    while (this.#tokens.accept(','));
    this.#tokens.expect('>');
    return names;
  }

  #isForward(header: Header): boolean {
    const forward = this.#tokens.accept(';');
    if (forward) this.scope.declare({ ...header, kind: 'forward' });
    return forward;
  }

  #interface(header: Header): void {
    const tokens = this.#tokens;
    const typeParameters = this.#parseTypeParameters();
    if (this.#isForward(header)) return;
    this.#typeParameters = typeParameters;
    const base = tokens.accept(':') ? (tokens.accept('public'), this.#usedName('a base interface')) : undefined;
    const requires: NamedType[] = [];
    if (tokens.accept('requires')) {
      do requires.push(this.#usedName('an interface'));
      while (tokens.accept(','));
    }
    const methods: Method[] = [];
    const members = { ...NO_MEMBERS, typeParameters, base, requires, methods, isInLibrary: this.#isInLibrary };
    this.scope.declare({ ...header, ...members, kind: 'interface' });
    this.#block(() => this.#statement(methods));
    this.#typeParameters = [];
  }

  #dispinterface(header: Header): void {
    const tokens = this.#tokens;
    if (this.#isForward(header)) return;
    const methods: Method[] = [];
    const properties: Variable[] = [];
    let exposes: NamedType | undefined;
    let section = 'methods';
    this.#block(() => {
      if ((tokens.at('properties') || tokens.at('methods')) && tokens.at(':', 1)) {
        section = tokens.next().text;
        tokens.next();
      } else if (section === 'properties') {
        properties.push(this.#types.variable());
        tokens.expect(';');
      } else if (tokens.accept('interface')) exposes = this.#usedName('an interface');
      else this.#statement(methods);
    });
    this.scope.declare({ ...header, ...NO_MEMBERS, kind: 'dispinterface', methods, properties, exposes });
  }

  #delegate(attributes: Attributes): void {
    const tokens = this.#tokens;
    tokens.next();
    const returns = this.#types.specifier();
    const at = tokens.name('a name for the delegate');
    const typeParameters = (this.#typeParameters = this.#parseTypeParameters());
    const methods = [{ at, name: 'Invoke', attributes: NO_ATTRIBUTES, returns, parameters: this.#types.parameters() }];
    const header = { ...this.surroundings(), at, name: at.text, attributes };
    const members: Omit<InterfaceDeclaration, keyof Header> = {
      ...NO_MEMBERS,
      kind: 'delegate',
      typeParameters,
      methods,
    };
    this.scope.declare({ ...header, ...members });
    this.#typeParameters = [];
    tokens.expect(';');
  }

  #class(kind: ClassDeclaration['kind'], header: Header, list: readonly [string, Attribute][]): void {
    if (this.#isForward(header)) return;
    if (this.#tokens.accept(':')) this.#types.named('a base class');
    const interfaces: ClassDeclaration['interfaces'][number][] = [];
    this.#block(() => interfaces.push(parseClassMember(this.#types)));
    this.scope.declare({ ...header, kind, interfaces, factories: factoriesIn(list, header.namespace) });
  }
}
