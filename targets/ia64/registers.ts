/** IA-64's registers, and their roles in the Linux ABI. */
import type { Reg } from '../../src/lcode/ir.js';
import type { RegisterSet } from '../../src/mcode/code-generator.js';
import { fileOf, type MachineFunction, machineReg } from '../../src/mcode/mcode.js';

export function span(first: number, last: number): number[] {
  return Array.from({ length: Math.max(0, last - first + 1) }, (_, index) => first + index);
}

export const GP = 1;
export const SP = 12;
export const FIRST_RESULT = 8;
export const FIRST_STACKED = 32;
export const FIRST_ROTATING_PREDICATE = 16;
export const ARGUMENT_REGISTERS = 8;
/** Outgoing arguments have these numbers until the size of the frame is known. */
export const FIRST_OUTPUT = 120;
/** Leaves room in a frame of 96 for the outputs and for six saved registers. */
export const LAST_ALLOCATABLE = 113;

/** Branch and application registers are numbered on from the general ones. */
export const SPECIAL = {
  b0: 128,
  b6: 129,
  'ar.lc': 130,
  'ar.ec': 131,
  'ar.pfs': 132,
  'ar.unat': 133,
  'ar.ccv': 134,
  cfm: 135,
} as const;
const SPECIAL_NAMES = Object.keys(SPECIAL);

export const SCRATCH_INTEGERS = [...span(14, 31), 2, 3, ...span(8, 11)];
export const SCRATCH_FLOATS = span(6, 15);
export const ROTATING_FLOATS = span(32, 127);
export const PRESERVED_FLOATS = [...span(2, 5), ...span(16, 31)];
export const SCRATCH_PREDICATES = span(6, 15);
export const ROTATING_PREDICATES = span(FIRST_ROTATING_PREDICATE, 63);
export const PRESERVED_PREDICATES = [...span(1, 5), ...ROTATING_PREDICATES];

export const CALL_CLOBBERS: RegisterSet = {
  int: new Set([...SCRATCH_INTEGERS, ...span(FIRST_OUTPUT, 127)]),
  float: new Set([...SCRATCH_FLOATS, ...ROTATING_FLOATS]),
  predicate: new Set(SCRATCH_PREDICATES),
};

export function gr(func: MachineFunction, number: number): Reg {
  return machineReg(func, 'int', number, number === 0);
}

/** f0 is 0.0 and f1 is 1.0. */
export function fr(func: MachineFunction, number: number): Reg {
  return machineReg(func, 'float', number, number < 2);
}

export function pr(func: MachineFunction, number: number): Reg {
  return machineReg(func, 'predicate', number, number === 0);
}

export function special(func: MachineFunction, name: keyof typeof SPECIAL): Reg {
  return gr(func, SPECIAL[name]);
}

export function isSpecial({ physical = 0 }: Reg): boolean {
  return physical >= SPECIAL.b0;
}

const PREFIXES = { int: 'r', float: 'f', predicate: 'p' } as const;

export function registerName(reg: Reg): string {
  const { physical = 0 } = reg;
  return isSpecial(reg) ? SPECIAL_NAMES[physical - SPECIAL.b0] : `${PREFIXES[fileOf(reg)]}${physical}`;
}

/** General registers rotate in eights, as many as the function's most demanding kernel needs. */
export function rotatingSize({ kernels }: MachineFunction): number {
  return 8 * Math.ceil(Math.max(0, ...[...kernels.values()].map(({ rotating }) => rotating.int)) / 8);
}
