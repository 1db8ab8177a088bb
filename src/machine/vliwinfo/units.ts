/** Reads the functional units of a vliwinfo file, and times each opcode on them. */
import { getOrMake } from '../../support/memo.js';
import { errorAt, LIMITS, type Place } from '../format.js';
import { timeFamilies } from '../generic-machine.js';
import { wholeNumber } from '../grammar.js';
import { latenciesOnUnits, type OperationClass, type Resource } from '../machine.js';
import type { Name } from '../native/syntax.js';
import { abbreviate, type Families, opcodesIn, opcodesNamed, STAND_INS } from './opcodes.js';
import type { Line } from './parser.js';

interface Timing {
  /** Cycles until the unit takes another instruction. */
  readonly delay: number;
  readonly latency: number;
}

interface Unit {
  readonly number: number;
  readonly place: Place;
  readonly timings: Map<string, Timing>;
}

/** Units that run the same opcodes in the same times, and so make one counted resource. */
export type Pool = readonly Unit[];

function readUnits(lines: readonly Line[], timed: readonly string[]): Unit[] {
  const units = new Map<number, Unit>();
  let unit: Unit | undefined;
  for (const line of lines) {
    if (line.kind === 'unit') {
      const { place } = line.number;
      const number = wholeNumber(line.number, "the unit's number", 0, LIMITS.units - 1);
      const earlier = units.get(number);
      if (earlier) throw errorAt(place, `FU ${number} is already described on line ${earlier.place.line}`);
      unit = { number, place, timings: new Map() };
      units.set(number, unit);
    } else if (line.kind === 'timing') {
      const opcodes = opcodesNamed(line.opcode).filter((opcode) => timed.includes(opcode));
      if (!unit) throw errorAt(line.opcode.place, "an opcode's timing must follow a line such as 'FU 1:'");
      const delay = wholeNumber(line.delay, 'the delay', 1, LIMITS.cycles);
      const latency = Math.max(1, wholeNumber(line.latency, 'the latency', 0, LIMITS.cycles));
      for (const opcode of opcodes) unit.timings.set(opcode, { delay, latency });
    }
  }
  return [...units.values()];
}

export function readPools(lines: readonly Line[], declared: Name | undefined, families: Families): Pool[] {
  const timed = opcodesIn(families);
  const units = readUnits(lines, timed);
  if (declared && wholeNumber(declared, 'the number of functional units', 1, LIMITS.units) !== units.length) {
    throw errorAt(
      declared.place,
      `this line counts ${declared.text} functional units, but the file describes ${units.length}`,
    );
  }
  const pools = new Map<string, Unit[]>();
  for (const unit of units) {
    getOrMake(pools, JSON.stringify(timed.map((opcode) => unit.timings.get(opcode))), () => []).push(unit);
  }
  return [...pools.values()];
}

export function resourceOf(pool: Pool): Resource {
  const [first, count] = [pool[0].number, pool.length];
  if (count === 1) return { name: `fu${first}`, count };
  const inRow = pool.every(({ number }, index) => number === first + index);
  return { name: inRow ? `fu${first}_to_fu${first + count - 1}` : `like_fu${first}`, count };
}

/** The fastest come first, and then the most specialised, which leaves versatile units free for other work. */
function unitsFor(opcode: string, pools: readonly Pool[]): (Timing & { resource: number })[] {
  const versatility = (resource: number): number => pools[resource][0].timings.size;
  const able = pools.flatMap(([{ timings }], resource) => {
    const timing = timings.get(opcode);
    return timing ? [{ ...timing, resource }] : [];
  });
  const standIn = STAND_INS[opcode];
  if (able.length === 0 && standIn) return unitsFor(standIn, pools);
  return able.sort((a, b) => a.latency - b.latency || versatility(a.resource) - versatility(b.resource));
}

/** Errors point at `place`. */
export function buildOperations(pools: readonly Pool[], families: Families, place: Place): Map<string, OperationClass> {
  const missing = opcodesIn(families).filter(
    (opcode) => !(opcode in STAND_INS) && unitsFor(opcode, pools).length === 0,
  );
  if (missing.length > 0) {
    throw errorAt(place, `no unit can run ${abbreviate(missing).join(', ')}: list each under some 'FU' line`);
  }
  const classes = [...timeFamilies(families, (opcode) => unitsFor(opcode, pools))];
  const usages = classes.flatMap(([, units]) => units).reduce((sum, { delay }) => sum + delay, 0);
  if (usages > LIMITS.usagesPerMachine) throw errorAt(place, 'the reservation tables are too large in all');
  const operations = classes.map(([name, units]) => ({
    name,
    ...latenciesOnUnits(units.map(({ latency }) => latency)),
    alternatives: units.map(({ resource, delay }) =>
      Array.from({ length: delay }, (_, cycle) => ({ resource, cycle })),
    ),
    bubbles: 0,
  }));
  return new Map(operations.map((operation) => [operation.name, operation]));
}
