/** The calling convention's use of the registers. */
import type { Reg } from '../../src/lcode/ir.js';
import { type MachineFunction, machineReg } from '../../src/mcode/mcode.js';

const span = (first: number, last: number): number[] => Array.from({ length: last - first + 1 }, (_, at) => first + at);

export const SCRATCH = span(0, 13);
export const PRESERVED = span(14, 23);
/** Results come back in the first two. */
export const ARGUMENTS = span(1, 8);
/** Holds the address for an aggregate result. */
export const RESULT_ADDRESS = 9;
/** Holds nothing on entry. */
export const ENTRY_SCRATCH = 0;

/** The draft gives r24 and r26 no use and has no zero register, so `_start` puts these constants in them for good. */
export const CONSTANT_REGISTERS: ReadonlyMap<bigint, number> = new Map([
  [0n, 24],
  [-1n, 26],
]);

export function register(func: MachineFunction, number: number): Reg {
  return machineReg(func, 'int', number, [...CONSTANT_REGISTERS.values()].includes(number));
}

export const CONDITIONS = ['eq', 'ne', 'le'] as const;
export type Condition = (typeof CONDITIONS)[number];

/** There are no predicates: the guard of a conditional `jump` only says how it compares its two sources. */
export function conditionGuard(func: MachineFunction, condition: Condition): Reg {
  return machineReg(func, 'predicate', CONDITIONS.indexOf(condition), true);
}
