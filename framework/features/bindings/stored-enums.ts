// The objects of a generated module's enums.
import { inspect } from 'node:util';

export type EnumObject = Readonly<Record<string, string | number>>;

const HUGE_INDEX = 2 ** 30;

/** What the target of a proxy extends until it is filled, since `console.log` looks past the proxy. */
const UNFILLED = {
  [inspect.custom](this: EnumObject): EnumObject {
    return { ...this };
  },
};

/** How to get the members of each target that is not filled yet. */
const pending = new WeakMap<object, () => string>();

/** As in a TypeScript `enum`, each value leads back to its name. */
export function fillEnum(values: Record<string, string | number>, members: string): EnumObject {
  // Once an object has had a huge index, V8 keeps its indexes in a table, and not in an array as long as the largest.
  values[HUGE_INDEX] = 0;
  delete values[HUGE_INDEX];
  for (const [name, value] of Object.entries(JSON.parse(members) as Record<string, number>)) {
    values[name] = value;
    values[value] = name;
  }
  return values;
}

function filled(target: Record<string, string | number>): object {
  const members = pending.get(target);
  if (!members) return target;
  pending.delete(target);
  return fillEnum(Object.setPrototypeOf(target, Object.prototype) as typeof target, members());
}

const TRAPS = Object.fromEntries(
  Object.getOwnPropertyNames(Reflect).map((name) => [
    name,
    (target: Record<string, number>, ...rest: unknown[]): unknown =>
      (Reflect as unknown as Record<string, (...values: unknown[]) => unknown>)[name](filled(target), ...rest),
  ]),
) as ProxyHandler<EnumObject>;

/** An enum's object that is filled when it is first touched, since a library has hundreds and a program uses a few. */
export function lazyEnum(members: () => string): EnumObject {
  const target = Object.create(UNFILLED) as EnumObject;
  pending.set(target, members);
  return new Proxy(target, TRAPS);
}
