// An attribute that bounds an array is honoured, or the method is a gap. It is never dropped.
import { ownsResources, type TypeModel, typesWithin } from '../../framework/model/index.js';
import { limits } from '../source/limits.js';
import type { Attributes, TypeNode, Variable } from '../syntax/ast.js';
import { spell } from '../syntax/lexer.js';
import type { Scope } from '../syntax/scope.js';
import { Unsupported } from './unsupported.js';

const FORMULAS = ['max_is', 'min_is', 'first_is', 'last_is', 'byte_count'];

/** The variable's attributes, with the bounds of its typedefs, as in `typedef [size_is(16)] BYTE* KEY`. */
export function withTypedefBounds({ type: declared, attributes }: Variable, scope: Scope): Attributes {
  let type: TypeNode = declared;
  for (let level = 0, steps = 0; steps < limits.nesting; steps++) {
    if (type.kind === 'pointer' || type.kind === 'array') {
      type = type.kind === 'pointer' ? type.target : type.element;
      level++;
      continue;
    }
    const typedef = type.kind === 'named' ? scope.find(type) : undefined;
    if (typedef?.kind !== 'typedef') break;
    for (const name of ['size_is', 'length_is', ...FORMULAS]) {
      const bound = typedef.attributes.get(name);
      const outer = attributes.get(name)?.values ?? [];
      if (!bound || outer.length > level) continue;
      const values = [...Array.from({ length: level }, (_, index) => outer.at(index) ?? []), ...bound.values];
      attributes = new Map([...attributes, [name, { ...bound, values }]]);
    }
    type = typedef.type;
  }
  return attributes;
}

/** A constant `length_is` that repeats the `size_is` says only that the array is full. */
export function withoutFullLength(attributes: Attributes): Attributes {
  const spelled = (name: string): string | undefined => attributes.get(name)?.values.map(spell).join();
  const length = spelled('length_is');
  if (length === undefined || !/^,*\d+$/.test(length) || length !== spelled('size_is')) return attributes;
  return new Map([...attributes].filter(([name]) => name !== 'length_is'));
}

/** The type, and those that its pointers and arrays lead to. */
function levelsOf(type: TypeModel): TypeModel[] {
  return [type, ...('fields' in type ? [] : typesWithin(type).flatMap(levelsOf))];
}

/** Throws unless the type that was made of a parameter or a field has every bound that its attributes state. */
export function requireStatedBounds(type: TypeModel, attributes: Attributes, isField: boolean): void {
  const levels = levelsOf(type);
  // The user fills a raw address; and the elements past the length of a field's plain array are only stale data.
  if (type.kind === 'address' || (isField && !ownsResources(type))) return;
  const formula = FORMULAS.find((name) => attributes.has(name));
  if (formula) throw new Unsupported('length is a formula', `its bounds are given by ${formula}`);

  for (const [name, bound] of [
    ['size_is', 'sizeIs'],
    ['length_is', 'lengthIs'],
  ]) {
    const values = attributes.get(name)?.values ?? [];
    // Text ends at its NUL, or has a length of its own, whatever the size of its memory.
    const texts = levels.slice(0, values.length).filter(({ kind }) => /^(wstr|str|bstr|fixedString)$/.test(kind));
    const honoured = levels.filter((level) => bound in level);
    if (values.filter(({ length }) => length > 0).length > honoured.length + texts.length) {
      throw new Unsupported(
        'other',
        `its ${name} ${name === 'length_is' ? 'has no size_is, or ' : ''}does not fit its type`,
      );
    }
  }
}
