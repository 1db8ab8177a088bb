/** The three files that instructions name, from the one to three that a description gives. */
import type { Machine } from '../../src/machine/machine.js';
import type { FileName } from '../../src/mcode/mcode.js';

export interface NamedFile {
  readonly count: number;
  /** The last this many rotate. */
  readonly rotating: number;
  /** Numbers below `count` that name no register. */
  readonly absent: readonly number[];
}

export type NamedFiles = Readonly<Record<FileName, NamedFile>>;

/** The calling convention gives a meaning to all of these, but for two predicates, which a comparison writes. */
export const FEWEST: Readonly<Record<FileName, number>> = { int: 10, float: 7, predicate: 4 };

/** An integer file that holds nothing else can do without `r0`, a constant, and `r2`, which has no special use. */
export const FEWEST_STORED = 8;
const DISPENSABLE = 2;

/** In one file of a cluster, or of a machine with lanes. */
export const MOST_IN_A_COPY = 1024;

/** `f0`, `f1`, `p0` and `p1` are constants, and need no storage. */
const CONSTANTS = 2;

export function wordBits({ registers }: Machine): number {
  return registers.int?.bits ?? 0;
}

/** A file that is absent takes a share of the integer registers; a double takes two where they have 32 bits. */
function counts(machine: Machine): Record<FileName, number> {
  const { int, float, predicate } = machine.registers;
  const all = int?.count ?? 0;
  const wordsInDouble = wordBits(machine) === 32 ? 2 : 1;
  const predicates = predicate ? 0 : Math.max(FEWEST.predicate - CONSTANTS, Math.floor(all / 8));
  const floats = float ? 0 : Math.max(FEWEST.float - CONSTANTS, Math.floor((all * 3) / 8 / wordsInDouble));
  return {
    int: all - predicates - floats * wordsInDouble,
    float: float ? Math.floor(float.count / (float.bits === 32 ? 2 : 1)) : floats + CONSTANTS,
    predicate: predicate ? predicate.count : predicates + CONSTANTS,
  };
}

export function namedFiles(machine: Machine): NamedFiles {
  const named = counts(machine);
  function file(name: FileName): NamedFile {
    const count = named[name];
    const described = machine.registers[name] ?? machine.registers.int;
    if (name === 'int' && count === described?.count && count >= FEWEST_STORED && count < FEWEST.int) {
      return { count: FEWEST.int, rotating: 0, absent: count === FEWEST_STORED ? [DISPENSABLE] : [] };
    }
    if (!described || !machine.features.has('rotation')) return { count, rotating: 0, absent: [] };
    const share = Math.floor((count * described.rotating) / described.count);
    return { count, rotating: Math.max(0, Math.min(share, count - FEWEST[name])), absent: [] };
  }
  return { int: file('int'), float: file('float'), predicate: file('predicate') };
}
