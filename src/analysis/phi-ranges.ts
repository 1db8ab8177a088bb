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
  const isPending = new Uint8Array(registers);
  for (const op of ops) isPending[op.dests[0].id] = 1;
  const rangeOf = (operand: Operand): ValueRange =>
    operand.kind === 'reg' ? (ranges[operand.id] ?? fullRange(operand.type)) : rangeOfConstant(operand);

  const evaluate = (op: Op, old: ValueRange | undefined, round: number): ValueRange => {
    if (op.opcode !== 'phi') return rangeOfResult(op, rangeOf, trustNoWrap);
    const known = op.srcs.filter((source) => source.kind !== 'reg' || !isPending[source.id]).map(rangeOf);
    return old ? widen(op, old, known.reduce(joinRanges, old), round) : known.reduce(joinRanges);
  };

  for (let round = 0; round < MAX_ROUNDS; round++) {
    const isFresh = (source: Operand): boolean => source.kind === 'reg' && changedIn[source.id] >= round - 1;
    let changed = false;
    for (const op of ops) {
      const { id } = op.dests[0];
      const old = ranges[id];
      if (old && !op.srcs.some(isFresh)) continue;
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
