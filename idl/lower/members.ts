import type { Variable } from '../syntax/ast.js';
import { UniqueNames } from '../unique-names.js';
import type { Lowering } from './context.js';
import type { Member } from './counts.js';
import { modelName } from './notes.js';
import { withoutFullLength, withTypedefBounds } from './stated-bounds.js';

/** Gives the parameters of a method, or the fields of a struct, their shapes, their annotations and distinct names. */
export function membersOf(
  lowering: Lowering,
  owner: string,
  variables: readonly Variable[],
  preferredName: (variable: Variable, index: number) => string,
): Member[] {
  const names = new UniqueNames();
  return variables.map((variable, index) => {
    const stated = withoutFullLength(withTypedefBounds(variable, lowering.scope));
    const attributes = lowering.annotate(`${owner}.${variable.name ?? index}`, stated);
    const key = names.claim(modelName(preferredName(variable, index), attributes));
    return { ...variable, attributes, key, shape: lowering.shapes.shapeOf(variable.type) };
  });
}

export function siblingFinder(members: readonly Member[]): (name: string) => string | undefined {
  return (name) => members.find((member) => member.name === name)?.key;
}
