/** How many times a loop runs, from the comparison on which it goes round again. */
import { bitsOf, isIntType } from '../../lcode/builder.js';
import type { Block, IntType, Op, Operand } from '../../lcode/ir.js';
import { opcodeInfo } from '../../lcode/opcodes.js';
import { terminatorOf } from '../cfg.js';
import { exitEdges, type Loop } from '../loops.js';
import { recurrenceOf, sitesOf } from '../structure.js';
import { limitsOf, reduce } from './atoms.js';
import { type Comparison, conjunctsOf } from './conditions.js';
import { provesAtMost, provesNonNegative } from './inequalities.js';
import {
  absolute,
  constant,
  constantDifference,
  constantValue,
  type Domain,
  isPowerOfTwo,
  minus,
  offset,
  type Polynomial,
  scale,
} from './polynomial.js';
import { affineIn, type Symbolic, type TripCount } from './symbolic.js';

/** One side of the comparison: `start + step × counter`. */
interface Side {
  readonly operand: Operand;
  readonly start: Polynomial;
  readonly step: bigint;
  /** Whether that is its signed value, and not just congruent to it. */
  readonly exact: boolean;
}

interface ExitTest {
  readonly symbolic: Symbolic;
  readonly loop: Loop;
  readonly type: IntType;
  /** Whether C lets us assume that this test ends the loop: nothing else can, and the loop shows nothing. */
  readonly mustEnd: boolean;
}

/** Greater steps could overflow the arithmetic that computes the count. */
const MAX_STEP = 1n << 24n;

function sideOf({ symbolic, loop }: ExitTest, operand: Operand): Side | undefined {
  for (const exact of [true, false]) {
    const value = exact ? symbolic.exact(operand) : symbolic.modular(operand);
    const line = value && affineIn(symbolic, value, loop);
    const step = line && constantValue(line.step);
    if (line && step !== undefined && absolute(step) <= MAX_STEP) return { operand, start: line.start, step, exact };
  }
  return undefined;
}

function lastWhileUnequal(
  { symbolic, loop, type, mustEnd }: ExitTest,
  left: Side,
  right: Side,
): Polynomial | undefined {
  const closing = left.step - right.step;
  if (closing === 0n) return undefined;
  const speed = absolute(closing);
  const gap = scale(minus(right.start, left.start), closing / speed);
  if (mustEnd && left.exact && right.exact) return symbolic.atoms.quotient(gap, speed);
  if (speed !== 1n && !(mustEnd && isPowerOfTwo(speed))) return undefined;
  return symbolic.atoms.quotient(symbolic.wrap(gap, { type, signed: false }, loop.header), speed);
}

/** A pointer stays in its object, far from the ends of memory, if C's arithmetic steps it or each iteration follows it. */
function isFollowedPointer({ symbolic, loop }: ExitTest, side: Side): boolean {
  const value = symbolic.modular(side.operand);
  return sitesOf(loop).some(
    ({ op, block }) =>
      (op.opcode === 'load' || op.opcode === 'store') &&
      op.srcs[0].type === side.operand.type &&
      (side.exact || (!op.guard && symbolic.dominators.dominates(block, loop.latches[0]))) &&
      absolute(constantDifference(symbolic.modular(op.srcs[0]), value) ?? MAX_STEP) <= 2n * absolute(side.step),
  );
}

/** Whether a side cannot step over an end of the domain before the test fails. */
function staysInDomain(test: ExitTest, side: Side, other: Side, domain: Domain, strict: boolean): boolean {
  if (side.step === 0n || (domain.signed && side.exact)) return true;
  if (other.step !== 0n) return !domain.signed && isFollowedPointer(test, side);
  const speed = absolute(side.step);
  // Counting up from near zero, 64 bits take centuries to wrap.
  const origin = constantValue(side.start) ?? -1n;
  if (domain.type === 'i64' && origin >= 0n && origin <= MAX_STEP && side.step > 0n && side.step <= 64n) return true;
  // A power of two visits the same values after wrapping, so a loop that wraps never ends.
  if ((speed === 1n && strict) || (test.mustEnd && isPowerOfTwo(speed))) return true;
  const { symbolic, loop } = test;
  const { min, max } = limitsOf(domain);
  const bound = symbolic.wrap(other.start, domain, loop.header);
  const overshoot = strict ? speed - 1n : speed;
  const hasRoom =
    side.step > 0n
      ? provesAtMost(symbolic, bound, constant(max - overshoot), loop.header)
      : provesAtMost(symbolic, constant(min + overshoot), bound, loop.header);
  return hasRoom || (!domain.signed && isFollowedPointer(test, side));
}

function lastWhileLess(
  test: ExitTest,
  left: Side,
  right: Side,
  signed: boolean,
  strict: boolean,
): Polynomial | undefined {
  const { symbolic, loop, type } = test;
  const domain = { type, signed };
  const speed = left.step - right.step;
  if (left.step < 0n || right.step > 0n || speed === 0n) return undefined;
  if (!staysInDomain(test, left, right, domain, strict) || !staysInDomain(test, right, left, domain, strict))
    return undefined;
  const first = ({ start, exact }: Side) => (signed && exact ? start : symbolic.wrap(start, domain, loop.header));
  let [low, high] = [first(left), first(right)];
  const gap = offset(minus(high, low), strict ? speed - 1n : speed);
  if (provesNonNegative(symbolic, gap, loop.header)) return symbolic.atoms.quotient(gap, speed);
  // The first test may fail by any margin. For ≤, the side that rests has room to move, or the loop could not end.
  if (!strict) {
    if (!test.mustEnd || (left.step !== 0n && right.step !== 0n)) return undefined;
    if (right.step === 0n) high = offset(high, 1);
    else low = offset(low, -1);
  }
  return symbolic.atoms.quotient(offset(minus(symbolic.atoms.max(low, high, domain), low), speed - 1n), speed);
}

function lastWhile(symbolic: Symbolic, loop: Loop, comparison: Comparison, mustEnd: boolean): Polynomial | undefined {
  const { type } = comparison.left;
  if (!isIntType(type) || bitsOf(type) > bitsOf(symbolic.pointer) || comparison.relation === 'eq') return undefined;
  const test = { symbolic, loop, type, mustEnd };
  const [left, right] = [sideOf(test, comparison.left), sideOf(test, comparison.right)];
  if (!left || !right) return undefined;
  if (comparison.relation === 'ne') return lastWhileUnequal(test, left, right);
  return lastWhileLess(test, left, right, comparison.signed, comparison.relation === 'lt');
}

function countOfLoopOp(symbolic: Symbolic, loop: Loop, op: Op): Polynomial | undefined {
  const phi = symbolic.definitionOf(op.srcs[0]);
  const recurrence = phi?.block === loop.header ? recurrenceOf(phi.op, loop) : undefined;
  if (recurrence?.next !== op.dests[0]) return undefined;
  const initial = reduce(symbolic.modular(recurrence.initial), symbolic.pointer);
  return symbolic.wrap(initial, { type: symbolic.pointer, signed: false }, loop.header);
}

function countAtExit(symbolic: Symbolic, loop: Loop, exiting: Block, soleExit: boolean): TripCount | undefined {
  const op = terminatorOf(exiting);
  if (op.opcode === 'loop') {
    const last = countOfLoopOp(symbolic, loop, op);
    return last && { last, exact: soleExit };
  }
  if (op.opcode !== 'branch' || !op.targets) return undefined;
  const conjuncts = conjunctsOf(symbolic, op.srcs[0], loop.blocks.has(op.targets[0]));
  const exact = soleExit && conjuncts.length === 1;
  const mustEnd = exact && isSilent(loop);
  for (const comparison of conjuncts) {
    const last = comparison && lastWhile(symbolic, loop, comparison, mustEnd);
    // A negative constant can only describe a loop that is never entered, or whose behaviour is undefined.
    if (last && (constantValue(last) ?? 0n) >= 0n) return { last, exact };
  }
  return undefined;
}

/** Whether the loop has no call, no volatile access and nothing else that the world could observe. */
export function isSilent(loop: Loop): boolean {
  for (const block of loop.blocks) {
    if (block.ops.some((op) => opcodeInfo(op.opcode).effect === 'opaque' || op.memory?.volatile)) return false;
  }
  return true;
}

export function findTripCount(symbolic: Symbolic, loop: Loop): TripCount | undefined {
  if (loop.latches.length !== 1) return undefined;
  const exits = exitEdges(loop);
  for (const { from } of exits.toReversed()) {
    const everyIteration =
      symbolic.forest.innermost[from.id] === loop && symbolic.dominators.dominates(from, loop.latches[0]);
    const count = everyIteration ? countAtExit(symbolic, loop, from, exits.length === 1) : undefined;
    if (count) return count;
  }
  return undefined;
}
