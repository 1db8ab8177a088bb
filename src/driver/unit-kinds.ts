import type { Machine, UnitKind } from '../machine/machine.js';
import { MACHINE_REQUIREMENTS } from './machine-requirements.js';

/** The kind of unit that runs a class of operations, as the machine's target has it. */
export function unitKindOf({ target }: Machine, className: string): UnitKind {
  return MACHINE_REQUIREMENTS.find((known) => known.target === target)?.unitKindOf?.(className) ?? 'integer';
}
