// Wine's thread pool makes actions that crash when they are asked for an interface that they lack.
import type { Behaviour } from '../../../core/pointers/behaviour.js';
import { codecFor, customType } from '../../../core/types/codec-for.js';
import { isWine } from '../../../ground/host/wine.js';
import type { TypeModel } from '../../../model/index.js';

/** Any projected object may be such an action. */
export const CAUTION_ON_WINE: Behaviour = { mustNotBeAsked: isWine };

/**
 * The type of a parameter of an interface. Marshaling would ask the action that a handler is given, but any thread may
 * call that one, so it is taken as it is.
 */
export function allowingForWine(family: string, type: TypeModel): TypeModel {
  if (family !== 'Windows.System.Threading.WorkItemHandler' || !isWine()) return type;
  const codec = codecFor(type);
  return customType('IAsyncAction', type, {
    ...codec,
    read: (address, context) => codec.read(address, { ...context, partner: 0 }),
  }).model;
}
