// What a module holds: the wanted types and all that they mention. What mentions a missing type is left out.
import {
  type ClassDescription,
  FUNDAMENTALS,
  type InterfaceDescription,
  keyOf,
  type MethodDescription,
  type TypeDescription,
  type TypeName,
} from '../../framework/features/winrt/projection/description.js';
import type { Shortfall } from '../bindings/generate.js';
import { type Catalog, splitName } from '../winmd/catalog.js';

const FUNDAMENTAL_NAMES: ReadonlySet<string> = new Set(FUNDAMENTALS);
/** Of structs in structs, and of classes in the default interfaces of classes. */
const MAX_DEPTH = 32;

export class Selection {
  /** By full name. Each mentions only fundamental types and others of these. */
  readonly types = new Map<string, TypeDescription>();
  readonly gaps: Shortfall[] = [];
  readonly omissions: Shortfall[] = [];
  methodCount = 0;
  readonly #needed = new Set<string>();
  /** The types without type arguments that have been found to have no problem. */
  readonly #usable = new Set<string>();
  readonly #problems = new Map<string, string | undefined>();

  constructor(
    private readonly catalog: Catalog,
    readonly wanted: ReadonlySet<string>,
    private readonly excluded: ReadonlySet<string>,
  ) {
    for (const name of wanted) {
      if (excluded.has(name) || !catalog.describe(name)) continue;
      const reason = this.#problemInDefinition(name, 0);
      if (reason === undefined) this.#needed.add(name);
      else this.omissions.push({ name, reason });
    }
    for (const name of this.#needed) this.types.set(name, this.#take(name, catalog.describe(name) as TypeDescription));
  }

  /** Why a type cannot be in the module. Its members do not count, since each can be a gap. */
  #problemInDefinition(name: string, depth: number): string | undefined {
    if (this.#problems.has(name)) return this.#problems.get(name);
    if (this.excluded.has(name)) return `${name} is excluded`;
    const description = this.catalog.describe(name);
    if (!description) return `${name} is missing; give --include the file or folder of its metadata`;
    if (depth > MAX_DEPTH) return `${name} contains itself, or is nested too deep`;
    let problem: string | undefined;
    if (description.kind === 'struct') {
      for (const [, type] of description.fields) problem ??= this.#problemIn(type, depth + 1);
    } else if (description.kind === 'class' && description.interfaces.length > 0) {
      problem = this.#problemAs('interface', description.interfaces[0], depth + 1);
    }
    this.#problems.set(name, problem);
    return problem;
  }

  /** Why no value of a type can travel. */
  #problemIn(type: TypeName, depth = 0): string | undefined {
    if (typeof type === 'number' || (typeof type === 'string' && FUNDAMENTAL_NAMES.has(type))) return undefined;
    if (typeof type === 'string' && this.#usable.has(type)) return undefined;
    const name = typeof type === 'string' ? type : type[0];
    const typeArguments = typeof type === 'string' ? [] : type.slice(1);
    let problem = this.#problemInDefinition(name, depth);
    if (problem !== undefined) return problem;
    const description = this.catalog.describe(name) as TypeDescription;
    if (description.kind === 'class' && description.interfaces.length === 0) return `${name} has no instances`;
    const arity = ('methods' in description && description.typeParameters?.length) || 0;
    if (typeArguments.length !== arity) return `${name} takes ${arity} type arguments, not ${typeArguments.length}`;
    for (const argument of typeArguments) problem ??= this.#problemIn(argument, depth + 1);
    if (typeof type === 'string') this.#usable.add(type);
    return problem;
  }

  #problemAs(kind: TypeDescription['kind'], type: TypeName, depth = 0): string | undefined {
    const name = typeof type === 'object' ? type[0] : String(type);
    const isOfKind = (): boolean => name.includes('.') && this.catalog.describe(name)?.kind === kind;
    return this.#problemIn(type, depth) ?? (isOfKind() ? undefined : `${name} is no ${kind}`);
  }

  #need(type: TypeName): void {
    if (typeof type === 'object') for (const inner of type) this.#need(inner);
    else if (typeof type === 'string' && !FUNDAMENTAL_NAMES.has(type)) this.#needed.add(type);
  }

  /** Those of the types that can be had. `what` says what is lost with one that cannot. */
  #keep<Name extends TypeName>(
    types: readonly Name[] | undefined,
    kind: TypeDescription['kind'],
    what: string,
  ): Name[] | undefined {
    return types?.filter((type) => {
      const reason = this.#problemAs(kind, type);
      if (reason === undefined) this.#need(type);
      else this.omissions.push({ name: what, reason });
      return reason === undefined;
    });
  }

  #take(name: string, description: TypeDescription): TypeDescription {
    if (description.kind === 'class') return this.#takeClass(name, description);
    if (description.kind === 'struct') for (const [, type] of description.fields) this.#need(type);
    return 'methods' in description ? this.#takeInterface(name, description) : description;
  }

  #takeClass(name: string, description: ClassDescription): ClassDescription {
    const { base, interfaces, statics, factories, composers } = description;
    return {
      ...description,
      base: base === undefined ? base : this.#keep([base], 'class', `the base of ${name}`)?.[0],
      interfaces: this.#keep(interfaces, 'interface', `some members of ${name}`) ?? [],
      statics: this.#keep(statics, 'interface', `some static members of ${name}`),
      factories: this.#keep(factories, 'interface', `some constructors of ${name}`),
      composers: this.#keep(composers, 'interface', `some constructors of ${name}`),
    };
  }

  #takeInterface(name: string, description: InterfaceDescription): InterfaceDescription {
    this.methodCount += description.methods.length;
    return {
      ...description,
      requires: this.#keep(description.requires, 'interface', `some members of ${name}`),
      methods: description.methods.map((method) => this.#takeMethod(name, method)),
    };
  }

  #takeMethod(owner: string, method: MethodDescription): MethodDescription {
    const { parameters = [], result } = method;
    let gap: string | undefined;
    parameters.forEach((parameter) => (gap ??= this.#problemIn(parameter[1])));
    gap ??= result && this.#problemIn(result[1]);
    if (gap === undefined) {
      parameters.forEach((parameter) => this.#need(parameter[1]));
      if (result) this.#need(result[1]);
      return method;
    }
    this.gaps.push({
      name: `${splitName(owner)[1]}.${method.role ? `${method.role}_${method.name}` : keyOf(method)}`,
      reason: gap,
    });
    return { ...method, parameters: undefined, result: undefined, gap };
  }
}
