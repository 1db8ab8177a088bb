/** One row of the instruction table: a mnemonic with one pattern of operands. */
import type { Code } from '../../../src/sim/wasm/code.js';
import type { Context } from './context.js';
import type { Operand, Statement } from './instruction.js';

export type Semantics = (x: Context) => Code;
/** Compares of one type may write the same predicate in one group. */
export type Merge = 'and' | 'or';

export interface Traits {
  /** Registers that it uses without naming them. */
  readonly reads?: readonly number[];
  readonly writes?: readonly number[];
  /** Predicates that it moves all at once. */
  readonly readsPredicates?: boolean;
  readonly writesPredicates?: (operands: readonly Operand[]) => bigint;
  /** What it does when its guard is false, which is to clear its predicate targets. */
  readonly otherwise?: Semantics;
  readonly merges?: readonly [Merge, Merge];
  /** Whether it steps its address register. */
  readonly increments?: boolean;
  /** Whether it takes `.s0` to `.s3`. */
  readonly hasStatusField?: boolean;
  /** A `jump` or `call` is taken whenever its guard is true; a `loop` rotates or counts. */
  readonly flow?: 'jump' | 'call' | 'conditional' | 'loop';
  /** Whether it reads its guard as an operand, and runs in any case. */
  readonly testsGuard?: boolean;
  readonly refusesGuard?: boolean;
  /** Whether register names mean other registers after it, or the kernel has run. */
  readonly isBarrier?: boolean;
  /** Whether an out-of-order core finishes all before it first. */
  readonly isSerial?: boolean;
  /** Whether its immediate asks for floating units to wake. */
  readonly rampsUp?: boolean;
  readonly isFirstInGroup?: boolean;
  readonly speculation?: 'advanced' | 'check-load' | 'names-entry';
  /** A problem with the operands, beyond their ranges. */
  readonly check?: (operands: readonly Operand[]) => string | undefined;
}

/** An immediate's limits. Only the wide ones may wait for the linker. */
export interface Limits {
  readonly range?: readonly [bigint, bigint];
  readonly isRelocatable: boolean;
}

export interface Form {
  readonly mnemonic: string;
  /** The kinds of its operands, as in `r=i,r`. */
  readonly shape: string;
  readonly limits: readonly (Limits | undefined)[];
  /** The letters of the slots that can hold it. */
  readonly slots: string;
  /** An operation class, or `nop` for that of a nop in its slot. */
  readonly className: string;
  /** A nop has none. */
  readonly execute: Semantics | undefined;
  readonly traits: Traits;
}

export interface Instruction extends Statement {
  readonly form: Form;
}

const IMMEDIATE = /\b(?:[su]\d+|\d+\.\.\d+|constant|address)\b/g;

function limitsOf(token: string): Limits | undefined {
  if (token === 'constant' || token === 'address') return { isRelocatable: token === 'address' };
  if (token.includes('..')) {
    const [low, high] = token.split('..').map(BigInt);
    return { range: [low, high], isRelocatable: false };
  }
  if (!/^[su]\d/.test(token)) return undefined;
  const size = 1n << BigInt(token.slice(1));
  const range = token[0] === 's' ? ([-size / 2n, size / 2n - 1n] as const) : ([0n, size - 1n] as const);
  return { range, isRelocatable: token === 's14' || token === 's22' };
}

export type Row = (mnemonic: string, execute: Semantics | undefined, traits?: Traits) => Form;

const NO_TRAITS: Traits = {};

/**
 * Makes rows with one pattern, slot and class. In the pattern an immediate is `s8` (signed bits), `u6`, `1..4`,
 * `constant` or `address`.
 */
export function rows(pattern: string, slots: string, className: string, shared: Traits = NO_TRAITS): Row {
  const shape = pattern.replace(IMMEDIATE, 'i');
  const limits = pattern.split(/[=,]/).map(limitsOf);
  return (mnemonic, execute, own) => {
    const traits = own ? { ...shared, ...own } : shared;
    return { mnemonic, shape, limits, slots, className, execute, traits };
  };
}
