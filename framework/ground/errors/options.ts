import { nearestName } from './nearest-name.js';
import { describeValue } from './value-error.js';

/** Every name in an options type. The compiler then finds a list that has fallen behind its type. */
export type OptionNames<Options> = { readonly [Name in keyof Required<Options>]: true };

/** Refuses options that are not an object, or that have a name which `place` does not know. */
export function checkOptions<Options extends object>(
  place: string,
  options: Options | undefined,
  known: OptionNames<NoInfer<Options>>,
): void {
  if (options === undefined) return;
  if (typeof options !== 'object' || options === null || Array.isArray(options)) {
    throw new TypeError(`${place}: expected an object of options, but got ${describeValue(options)}`);
  }
  for (const name of Object.keys(options)) {
    if (Object.hasOwn(known, name)) continue;
    const names = Object.keys(known);
    const nearest = nearestName(name, names);
    const advice = nearest ? `did you mean '${nearest}'?` : `it takes ${names.join(', ')}`;
    throw new TypeError(`${place}: there is no option '${name}'; ${advice}`);
  }
}

/** Refuses a `signal` option that is given, and is not one. */
export function checkSignal(place: string, signal: AbortSignal | undefined): void {
  if (signal !== undefined && typeof signal?.addEventListener !== 'function') {
    throw new TypeError(`${place}: signal must be an AbortSignal, but is ${describeValue(signal)}`);
  }
}
