/** What the calling convention makes of each register. */
import type { Reg } from '../../src/lcode/ir.js';
import type { Machine } from '../../src/machine/machine.js';
import { clusterCount } from '../../src/mcode/clusters.js';
import { type FileName, fileOf, type MachineFunction, machineReg } from '../../src/mcode/mcode.js';
import type { NamedFiles } from './register-files.js';

export const STACK_POINTER = 1;
export const RETURN_ADDRESS = 3;
export const FRAME_POINTER = 4;
export const ARGUMENTS = { int: [5, 6, 7, 8], float: [3, 4, 5, 6] } as const;
/** The second integer holds the upper half of a result that is wider than a register. */
export const RESULTS = { int: [9, 5], float: [2] } as const;

const PREFIXES: Readonly<Record<FileName, string>> = { int: 'r', float: 'f', predicate: 'p' };

export function register(func: MachineFunction, file: FileName, number: number): Reg {
  return machineReg(func, file, number, number < (file === 'int' ? 1 : 2));
}

/** In every cluster. */
export function rotatingPredicates(func: MachineFunction, machine: Machine, { predicate }: RegisterRoles): Reg[] {
  return span(0, clusterCount(machine)).flatMap((cluster) =>
    predicate.rotating.map((number) => machineReg(func, 'predicate', number, false, cluster)),
  );
}

export function registerName(reg: Reg): string {
  return `${PREFIXES[fileOf(reg)]}${reg.physical}`;
}

export function span(first: number, end: number): number[] {
  return Array.from({ length: Math.max(0, end - first) }, (_, index) => first + index);
}

export interface FileRoles {
  readonly rotating: readonly number[];
  /** Those that stand still, and that a call may destroy. */
  readonly scratch: readonly number[];
  /** A function that writes one of these restores it. */
  readonly preserved: readonly number[];
}

export type RegisterRoles = Readonly<Record<FileName, FileRoles>>;

const IS_SCRATCH: Readonly<Record<FileName, (number: number) => boolean>> = {
  int: (number) => number !== RETURN_ADDRESS && (number % 2 === 1 || ARGUMENTS.int.some((one) => one === number)),
  float: (number) => number % 2 === 1 || number <= Math.max(...ARGUMENTS.float),
  predicate: () => false,
};

/** The return address counts as preserved, because a function must give it back to its own return. */
export function registerRoles(files: NamedFiles): RegisterRoles {
  function roles(file: FileName): FileRoles {
    const { count, rotating, absent } = files[file];
    const standing = span(2, count - rotating).filter((number) => !absent.includes(number));
    return {
      rotating: span(count - rotating, count),
      scratch: standing.filter(IS_SCRATCH[file]),
      preserved: standing.filter((number) => !IS_SCRATCH[file](number)),
    };
  }
  return { int: roles('int'), float: roles('float'), predicate: roles('predicate') };
}
