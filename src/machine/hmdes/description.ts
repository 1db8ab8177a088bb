/** What both versions of HMDES say about a machine, with every name resolved. */
import { errorAt, LIMITS, type Place } from '../format.js';
import type { RegisterFile } from '../machine.js';
import type { Name } from '../native/syntax.js';

/** One of HMDES's resources, which is always a single unit, is busy in a cycle. */
export interface Hold {
  readonly unit: string;
  readonly cycle: number;
}

/** Needs all of its holds. */
export type Option = readonly Hold[];

/** Needs any one of its options, the first preferred. */
export type Choice = readonly Option[];

/** An AND/OR tree: it needs all of its choices. */
export interface Tree {
  readonly name: Name;
  readonly choices: readonly Choice[];
}

/** The cycles in which operands are written and read. A dependence is as long as the difference. */
export interface OperandTimes {
  readonly results: readonly number[];
  readonly sources: readonly number[];
  readonly guard: number;
  readonly memoryWrite: number;
  readonly memoryRead: number;
}

export interface Alternative {
  readonly tree: Tree;
  readonly times: OperandTimes;
  /** Whether some source must be a constant. */
  readonly needsLiteral: boolean;
  /** Whether it is the form that raises no exception, for use above a branch. */
  readonly silent: boolean;
}

export interface Description {
  /** By the name of the Lcode opcode, such as `Lop_ADD`, without the opcodes that are marked `IGNORE`. */
  readonly opcodes: ReadonlyMap<string, readonly Alternative[]>;
  /** Where the opcodes are listed. */
  readonly opcodesPlace: Place;
  /** By IMPACT's name for the type of operand, such as `i` or `f2`. */
  readonly registerFiles: ReadonlyMap<string, RegisterFile & { readonly place: Place }>;
}

/** IMPACT's types of constant are `Label` and those that start with `Lit`. */
export function isLiteralType(name: string): boolean {
  return /^(?:lit|label)/i.test(name);
}

/** Counts work, because a few lines can stand for an enormous amount of it. */
export class Budget {
  constructor(
    private readonly complaint = 'the reservation tables are too large in all',
    private left: number = LIMITS.usagesPerMachine,
  ) {}

  spend(amount: number, place: Place): void {
    this.left -= amount;
    if (this.left < 0) throw errorAt(place, this.complaint);
  }
}

/** Counts up or down, and includes both ends. */
export function rangeOf(first: number, last: number, place: Place): number[] {
  const length = Math.abs(last - first) + 1;
  if (length > LIMITS.registers) {
    throw errorAt(place, `the range ${first}..${last} is too large: it may have at most ${LIMITS.registers} values`);
  }
  return Array.from({ length }, (_, index) => (first <= last ? first + index : first - index));
}
