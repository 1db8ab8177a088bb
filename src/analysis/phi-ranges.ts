/** The ranges of values that flow round loops: an optimistic iteration, widened to a few natural limits. */
import type { Block, Op, Operand } from '../lcode/ir.js';
import { fullRange, joinRanges, makeRange, rangeOfConstant, rangeOfResult, type ValueRange } from './value-range.js';

const LIMITS = [1, 2 ** 8 - 1, 2 ** 16 - 1, 2 ** 31 - 1, 2 ** 32 - 1];
/** From this round on, a bound that still moves goes to the end of its type. */
const WIDENING_ROUND = 4;
const MAX_ROUNDS = 12;

function widen(phi: Op, old: ValueRange, { min, max, bits }: ValueRange, round: number): ValueRange {
  const limits = round < WIDENING_ROUND ? LIMITS : [];
  const low = min >= old.min ? min : min >= 0 ? 0 : -1 - (limits.find((limit) => limit >= -1 - min) ?? Infinity);
  const high = max <= old.max ? max : (limits.find((limit) => limit >= max) ?? Infinity);
  return makeRange(phi.dests[0].type, low, high, bits === old.bits ? bits : -(bits & -bits));
}

/** For each source of a phi, a value that the branch on its edge shows it to be less than. */
function edgeLimits(phi: Op, block: Block, tests: ReadonlyMap<Operand, Op>): (Operand | undefined)[] {
  return (phi.targets ?? []).map(({ ops }, index) => {
    const { opcode, srcs, targets = [] } = ops[ops.length - 1];
    const test = opcode === 'branch' && targets[0] === block && targets[1] !== block ? tests.get(srcs[0]) : undefined;
    return test?.srcs[0] === phi.srcs[index] ? test.srcs[1] : undefined;
  });
}

/** By register id, given the blocks in reverse postorder. Gives nothing where the iteration does not settle. */
export function computePhiRanges(
  order: readonly Block[],
  registers: number,
  trustNoWrap: boolean,
): (ValueRange | undefined)[] {
  const ranges: (ValueRange | undefined)[] = new Array(registers);
  const changedIn = new Int8Array(registers).fill(-2);
  const ops = order.flatMap((block) =>
    block.ops.filter(({ dests }) => dests[0]?.type === 'i32' || dests[0]?.type === 'i64'),
  );
  const tests = new Map<Operand, Op>();
  const limits = new Map<Op, (Operand | undefined)[]>();
  for (const block of order)
    for (const op of block.ops) if (op.opcode === 'lt' && !op.guard) tests.set(op.dests[0], op);
  for (const block of order)
    for (const op of block.ops) if (op.opcode === 'phi') limits.set(op, edgeLimits(op, block, tests));
  const isPending = new Uint8Array(registers);
  for (const op of ops) isPending[op.dests[0].id] = 1;
  const rangeOf = (operand: Operand): ValueRange =>
    operand.kind === 'reg' ? (ranges[operand.id] ?? fullRange(operand.type)) : rangeOfConstant(operand);

  const evaluate = (op: Op, old: ValueRange | undefined, round: number): ValueRange => {
    if (op.opcode !== 'phi') return rangeOfResult(op, rangeOf, trustNoWrap);
    const known = op.srcs.flatMap((source, index) => {
      if (source.kind === 'reg' && isPending[source.id]) return [];
      const [range, limit] = [rangeOf(source), limits.get(op)?.[index]];
      // Bounds of 64 bits are not exact, and an edge that cannot be taken may bring any value.
      if (limit?.type !== 'i32') return range;
      return { ...range, max: Math.max(range.min, Math.min(range.max, rangeOf(limit).max - 1)) };
    });
    return old ? widen(op, old, known.reduce(joinRanges, old), round) : known.reduce(joinRanges);
  };

  for (let round = 0; round < MAX_ROUNDS; round++) {
    const isFresh = (source: Operand | undefined): boolean =>
      source?.kind === 'reg' && changedIn[source.id] >= round - 1;
    let changed = false;
    for (const op of ops) {
      const { id } = op.dests[0];
      const old = ranges[id];
      if (old && !op.srcs.some(isFresh) && !limits.get(op)?.some(isFresh)) continue;
      const range = evaluate(op, old, round);
      if (old && old.min === range.min && old.max === range.max && old.bits === range.bits) continue;
      ranges[id] = range;
      isPending[id] = 0;
      changedIn[id] = round;
      changed = true;
    }
    if (!changed) return ranges;
  }
  return [];
}
