/**
 * The MS-state automaton of a pipeline at one II (Govindarajan, Rao, Altman and Gao, "Enhanced Co-Scheduling").
 * A state is the set of initiations still permissible: bit `offset × functions + function`. Its searches take
 * offsets in ascending order, so they follow primary paths only, and remember each state's answers.
 */
import type { ReservationTable } from '../machine/machine.js';
import { bitLength } from '../support/exact-float.js';
import { cyclicForbiddenLatencies, foldsOntoItself } from './collisions.js';

export type MsState = bigint;

/** Counted steps that searches share. */
export interface Budget {
  steps: number;
}

/** Counts of initiations, by function, that a state is known to have room for, or known not to. */
interface Answers {
  readonly room: (readonly number[])[];
  readonly noRoom: (readonly number[])[];
}

export function lowestBit(set: bigint): number {
  return bitLength(set & -set) - 1;
}

function atMost(some: readonly number[], other: readonly number[]): boolean {
  return some.every((count, index) => count <= other[index]);
}

export class MsAutomaton {
  /** The empty pipeline. */
  readonly start: MsState;
  /** By function: the state after it alone, at offset 0. */
  readonly after: readonly MsState[];
  readonly width: number;
  // Keyed by text, because bigints that share their low bits share a hash.
  private readonly answers = new Map<string, Answers>();

  constructor(
    functions: readonly ReservationTable[],
    readonly ii: number,
  ) {
    this.width = functions.length;
    const firstFunction = ((1n << BigInt(ii * this.width)) - 1n) / ((1n << BigInt(this.width)) - 1n);
    const usable = functions.map((table, index) => (foldsOntoItself(table, ii) ? 0n : firstFunction << BigInt(index)));
    this.start = usable.reduce((set, bits) => set | bits, 0n);
    this.after = functions.map((earlier) => {
      const forbidden = functions.flatMap((later, index) =>
        cyclicForbiddenLatencies(earlier, later, ii).map((latency) => this.bit(index, latency)),
      );
      return forbidden.reduce((set, bit) => set & ~bit, this.start);
    });
  }

  bit(fn: number, offset: number): bigint {
    return 1n << BigInt(offset * this.width + fn);
  }

  permits(state: MsState, fn: number, offset: number): boolean {
    return (state & this.bit(fn, offset)) !== 0n;
  }

  /** The same state seen from `latency` cycles later. */
  rotate(state: MsState, latency: number): MsState {
    const shift = latency * this.width;
    return (state >> BigInt(shift)) | (BigInt.asUintN(shift, state) << BigInt(this.ii * this.width - shift));
  }

  /** Offsets in the result count from the same origin as in `state`. */
  initiate(state: MsState, fn: number, offset: number): MsState {
    return state & this.rotate(this.after[fn], this.ii - offset);
  }

  /** Whether an empty pipeline takes these many initiations; undefined where the budget runs out. */
  admits(counts: readonly number[], budget: Budget): boolean | undefined {
    const first = counts.findIndex((count) => count > 0);
    if (first < 0) return true;
    if (counts.some((count, fn) => count > 0 && !this.permits(this.start, fn, 0))) return false;
    // Any schedule can be rotated to put one initiation at offset 0.
    return this.hasRoom(this.after[first], counts.with(first, counts[first] - 1), budget);
  }

  /** Whether some offset set through `state` has these many more initiations; undefined where the budget runs out. */
  hasRoom(state: MsState, counts: readonly number[], budget: Budget): boolean | undefined {
    if (counts.every((count) => count === 0)) return true;
    const passed: Answers[] = [];
    let found: boolean | undefined = false;
    for (let rest = state; rest !== 0n && found === false; ) {
      if (budget.steps-- <= 0) return undefined;
      const bit = lowestBit(rest);
      const fn = bit % this.width;
      rest >>= BigInt(bit - fn);
      const answers = this.answersOf(rest);
      if (answers.noRoom.some((known) => atMost(known, counts))) break;
      passed.push(answers);
      rest ^= this.bit(fn, 0);
      if (answers.room.some((known) => atMost(counts, known))) found = true;
      else if (counts[fn] > 0) found = this.hasRoom(rest & this.after[fn], counts.with(fn, counts[fn] - 1), budget);
    }
    if (found === undefined) return undefined;
    for (const { room, noRoom } of passed) {
      if (!found) noRoom.push(counts);
      else if (!room.some((known) => atMost(counts, known))) room.push(counts);
    }
    return found;
  }

  private answersOf(state: MsState): Answers {
    const key = state.toString(32);
    const answers = this.answers.get(key) ?? { room: [], noRoom: [] };
    this.answers.set(key, answers);
    return answers;
  }
}
