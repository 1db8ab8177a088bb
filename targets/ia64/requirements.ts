/** What an IA-64 description must say. The architecture fixes its registers and bundles; a machine sets the timing. */
import {
  isExposed,
  type Machine,
  type MachineRequirements,
  type RegisterFileName,
  type UnitKind,
} from '../../src/machine/machine.js';

const OPERATION_CLASSES = `alu compare extend bit_field test_bit long_move media_alu media_shift media_multiply
  load store float_load pair_load float_store increment prefetch semaphore check check_advanced
  float float_misc float_convert multiply float_compare setf getf
  to_special from_special to_system from_system alloc system branch return indirect
  nop_m nop_i nop_f nop_b`.split(/\s+/);

const REGISTER_COUNTS: readonly (readonly [RegisterFileName, number])[] = [
  ['int', 128],
  ['float', 128],
  ['predicate', 64],
  ['branch', 8],
];

const MAX_BUNDLES_PER_CYCLE = 4;

function check(machine: Machine): string[] {
  const { bundling, registers, features } = machine;
  const problems: string[] = [];
  for (const [file, count] of REGISTER_COUNTS) {
    if (registers[file]?.count !== count) problems.push(`IA-64 has exactly ${count} ${file} registers`);
  }
  if (!features.has('predication')) problems.push("IA-64 code needs the feature 'predication'");
  if (isExposed(machine)) problems.push('IA-64 has interlocks, so its pipeline cannot be exposed');
  if (!bundling) return [...problems, "an IA-64 machine needs a 'bundles' line"];
  if (bundling.bundlesPerCycle > MAX_BUNDLES_PER_CYCLE) {
    problems.push(`at most ${MAX_BUNDLES_PER_CYCLE} bundles a cycle are supported`);
  }
  for (const slot of 'MIFB') if (!bundling.slots[slot]) problems.push(`there is no 'dispersal' for ${slot} slots`);
  return problems;
}

const CLASSES_BY_UNIT: readonly (readonly [UnitKind, readonly string[]])[] = [
  ['multiply', ['media_multiply']],
  ['float', ['float', 'float_misc', 'float_convert', 'multiply', 'float_compare']],
  ['memory', ['load', 'store', 'float_load', 'pair_load', 'float_store', 'prefetch', 'semaphore']],
  ['branch', ['branch', 'return', 'indirect']],
];

export const IA64_REQUIREMENTS: MachineRequirements = {
  target: 'ia64',
  operationClasses: OPERATION_CLASSES,
  unitKindOf: (className) => CLASSES_BY_UNIT.find(([, classes]) => classes.includes(className))?.[0] ?? 'integer',
  check,
};
