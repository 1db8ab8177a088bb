/**
 * The machine shifts by one bit, in place. So a left shift is the low word of a product with a power of two, and a
 * right shift by n is the high word of a product with 2^(32 - n). A count in a register finds its power in a table.
 */
import type { Operand, Reg } from '../../../src/lcode/ir.js';
import type { Opcode } from '../../../src/lcode/opcodes.js';
import { imm, type Rule, type Selector } from './selector.js';

/** Doubling is quicker than the multiplier for the shortest shifts. */
export function shiftLeft(s: Selector, value: Reg, count: number): Reg {
  const multiplyLatency = s.machine.operations.get('mul')?.latency ?? 1;
  if (count > 1 && count >= multiplyLatency) return s.make('muli', [value, imm(2 ** count)]);
  let doubled = value;
  for (let step = 0; step < count; step++) doubled = s.make('add', [doubled, doubled]);
  return doubled;
}

/** Copies the sign. The multiplier reads 2^31 as 2^32 less, so that product's high word is short by the value. */
export function shiftRight(s: Selector, value: Reg, count: number): Reg {
  if (count === 0) return value;
  const high = s.make('muli.high', [value, imm(2 ** (32 - count))]);
  return count === 1 ? s.make('add', [high, value]) : high;
}

/** Clears all but the low bits of a register that holds their sign above them, as the value of `dest`. */
export function zeroExtend(s: Selector, dest: Reg, extended: Reg, bits: number): Reg {
  s.signExtensions.set(dest, { reg: extended, bits });
  if (bits > 1) return s.masked(extended, 2 ** bits - 1);
  s.negations.set(dest, extended);
  return s.negated(extended);
}

/** Even a count that is out of range, or one computed early, must stay within the table. */
function tableIndex(s: Selector, count: Operand): Reg {
  const definition = s.definitionOf(count);
  const mask = definition?.opcode === 'and' ? definition.srcs[1] : undefined;
  return mask?.kind === 'int' && mask.value >= 0n && mask.value < 32n ? s.reg(count) : s.masked(s.reg(count), 31);
}

function shiftRightByRegister(s: Selector, [value, count]: readonly Operand[], isLogical: boolean): Reg {
  const index = tableIndex(s, count);
  const power = s.lookUp('__right_shifts', index);
  const high = s.make('mul.high', [s.reg(value), power]);
  const shortfall = s.rangeOf(count).min < 2 && s.make('and', [s.reg(value), s.lookUp('__right_shifts', index, 32)]);
  const shifted = shortfall ? s.make('add', [high, shortfall]) : high;
  return isLogical && !s.isNonNegative(value) ? s.make('and', [shifted, s.plus(power, -1)]) : shifted;
}

const constantCount = (count: Operand): number | undefined =>
  count.kind === 'int' ? Number(count.value & 31n) : undefined;

const rightShift =
  (isLogical: boolean): Rule =>
  (s, { dests, srcs }) => {
    const count = constantCount(srcs[1]);
    if (count === undefined) return shiftRightByRegister(s, srcs, isLogical);
    const shifted = shiftRight(s, s.reg(srcs[0]), count);
    return isLogical && count > 0 && !s.isNonNegative(srcs[0]) ? zeroExtend(s, dests[0], shifted, 32 - count) : shifted;
  };

const signExtend =
  (bits: number): Rule =>
  (s, { srcs: [value] }) => {
    const known = s.signExtensions.get(value);
    return known?.bits === bits ? known.reg : shiftRight(s, shiftLeft(s, s.reg(value), 32 - bits), 32 - bits);
  };

export const SHIFT_RULES: Readonly<Partial<Record<Opcode, Rule>>> = {
  shl(s, { srcs: [value, count] }) {
    const known = constantCount(count);
    if (known !== undefined) return shiftLeft(s, s.reg(value), known);
    const power = s.lookUp('__powers_of_two', tableIndex(s, count));
    return value.kind === 'int' && value.value === 1n ? power : s.make('mul', [s.reg(value), power]);
  },
  shrs: rightShift(false),
  shru: rightShift(true),
  sext8: signExtend(8),
  sext16: signExtend(16),
};
