/** What the code generator works out once from a description. */
import type { DataLayout } from '../../src/lcode/data-layout.js';
import type { IntType } from '../../src/lcode/ir.js';
import type { Machine } from '../../src/machine/machine.js';
import { inClusters, withAllClusters } from './clusters.js';
import { type InstructionTable, instructionTable } from './instructions.js';
import { withLanes } from './lanes.js';
import { namedFiles, wordBits } from './register-files.js';
import { type RegisterRoles, registerRoles } from './registers.js';

/** With fewer rotating registers than this in some file, modulo variable expansion makes better loops. */
const FEWEST_ROTATING = 8;

export interface Architecture {
  /** With the units of every cluster. */
  readonly machine: Machine;
  readonly layout: DataLayout;
  readonly word: IntType;
  readonly wordBytes: number;
  readonly roles: RegisterRoles;
  readonly rotates: boolean;
  readonly rowOf: InstructionTable;
}

export function layoutOf(machine: Machine): DataLayout {
  const isLong = wordBits(machine) === 64;
  return { pointer: isLong ? 'i64' : 'i32', longDouble: 'f64', stackAlignment: isLong ? 16 : 8 };
}

export function architectureOf(machine: Machine): Architecture {
  const layout = layoutOf(machine);
  const roles = registerRoles(namedFiles(machine));
  return {
    machine: withAllClusters(machine),
    layout,
    word: layout.pointer,
    wordBytes: wordBits(machine) / 8,
    roles,
    rotates: Object.values(roles).every(({ rotating }) => rotating.length >= FEWEST_ROTATING),
    rowOf: inClusters(machine, withLanes(machine, instructionTable(machine))),
  };
}
