import type { LibraryModel } from '../../framework/model/index.js';
import { chainOf } from './declarator.js';

/** Refuses a method that returns an array of fixed length, or a pointer to one, since IDL has no way to write it. */
export function requireReturnable({ interfaces }: LibraryModel): void {
  for (const { name, methods } of interfaces.filter(({ system }) => !system)) {
    for (const { key, returns } of methods) {
      const chain = typeof returns === 'object' ? chainOf(returns) : [];
      const array = chain.find(({ kind }) => kind === 'fixedString' || kind === 'fixedArray');
      if (!array) continue;
      const advice = 'make it an output with .retval(), or the field of a struct';
      throw new Error(`cannot export ${name}.${key}: a native method cannot return a t.${array.kind}; ${advice}`);
    }
  }
}
