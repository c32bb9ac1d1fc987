// How C++ names the structs and unions that IDL declares.
import type { RecordDeclaration, TypeNode } from '../../idl/syntax/ast.js';
import type { Scope } from '../../idl/syntax/scope.js';

/** The record that a field declares in place, and what leads from the field to it. */
function declaredIn(type: TypeNode, path = ''): { record: RecordDeclaration; path: string } | undefined {
  if (type.kind === 'pointer') return declaredIn(type.target, `${path}[0]`);
  if (type.kind === 'array') return declaredIn(type.element, `${path}[0]`);
  return type.kind === 'inline' && type.declaration.kind !== 'enum' ? { record: type.declaration, path } : undefined;
}

/** The C++ type of each record that has a name in the IDL. One whose tag is inside another is reached by its field. */
export function cppNamesIn(scope: Scope): Map<string, string> {
  const declarations = [...(scope.fallback?.declarations ?? []), ...scope.declarations];
  const records = declarations.filter((one): one is RecordDeclaration => one.kind === 'struct' || one.kind === 'union');
  const nested = new Set(records.flatMap(({ fields }) => fields.map(({ type }) => declaredIn(type)?.record)));
  const names = new Map<string, string>();
  const addInner = ({ fields }: RecordDeclaration, object: string): void => {
    for (const { name, type } of fields) {
      const inner = declaredIn(type);
      if (!inner) continue;
      // A member that macros leave nameless has no expression. Its fields are checked as its owner's.
      const isNameless = name === undefined || name.startsWith('DUMMY');
      const value = isNameless ? object : `${object}.${name}${inner.path}`;
      if (!isNameless && inner.record.name) names.set(inner.record.name, `decltype(valueOf(${value}))`);
      addInner(inner.record, value);
    }
  };
  for (const record of records.filter((one) => one.name !== '' && !nested.has(one))) {
    const { name, namespace } = record;
    const cppName = namespace ? `ABI::${namespace.replaceAll('.', '::')}::${name}` : name;
    names.set(name, cppName);
    addInner(record, `(*(${cppName}*)0)`);
  }
  return names;
}
