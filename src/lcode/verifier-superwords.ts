/** The invariants of an operation on superwords, beyond those of what it does in each lane. */
import type { Op, Operand, Reg, SuperwordType, Type } from './ir.js';
import { type Opcode, opcodeInfo } from './opcodes.js';
import { isSuperword, LANE_BYTES, laneCount, laneType, scalarOpcode, scalarType } from './superwords.js';

export const PAIRED = "only a load of f32x2 or f64x2 is 'paired'";

const COPIES: readonly Opcode[] = ['mov', 'phi'];
const EXTREMES: readonly Opcode[] = ['vmin', 'vmax', 'vminu', 'vmaxu'];
const SHIFTED_PRODUCTS: readonly Opcode[] = ['vmulshrs', 'vmulshru'];
const ON_NARROW_LANES: readonly Opcode[] = [
  ...(['vadd', 'vsub', 'vmul', 'vand', 'vor', 'vxor', 'vshl', 'vshrs', 'vshru', 'vsext8', 'vselect'] as const),
  ...(['veq', 'vne', 'vlt', 'vle', 'vltu', 'vleu'] as const),
  ...COPIES,
  ...EXTREMES,
  ...SHIFTED_PRODUCTS,
];

const isNarrow = ({ type }: Operand): boolean => laneType(type) === 'i8' || laneType(type) === 'i16';
const isConstant = ({ kind }: Operand): boolean => kind === 'int' || kind === 'float';

function asScalar<T extends Operand>(operand: T): T | Reg {
  return operand.kind === 'reg' ? { ...operand, type: scalarType(operand.type) } : operand;
}

function inOneLane(op: Op, opcode: Opcode): Op {
  return {
    ...op,
    opcode,
    dests: op.dests.map(asScalar),
    srcs: op.srcs.map(asScalar),
    guard: op.guard && asScalar(op.guard),
  };
}

function checkAccess(op: Op, type: SuperwordType): string | Op {
  const { size = 0 } = op.memory ?? {};
  const lane = laneType(type);
  if (op.memory?.paired && (op.opcode !== 'load' || (type !== 'f32x2' && type !== 'f64x2'))) return PAIRED;
  if (isSuperword(op.srcs[0]?.type)) return 'an address is a scalar';
  if (lane !== 'f80' && size > laneCount(type) * LANE_BYTES[lane]) return `${type} has fewer than ${size} bytes`;
  return {
    ...inOneLane(op, op.opcode),
    memory: op.memory && { ...op.memory, size: size / laneCount(type), paired: undefined },
  };
}

function checkLanewise(op: Op, type: SuperwordType): string | Op {
  const { opcode, dests, srcs } = op;
  const registers = [...dests, ...srcs.filter((source) => !isConstant(source))];
  if (registers.some((each) => laneCount(each.type) !== laneCount(type)))
    return `each operand of '${opcode}' is a constant or has ${laneCount(type)} lanes`;
  const values = registers.filter((each) => laneType(each.type) !== 'pred');
  if (SHIFTED_PRODUCTS.includes(opcode) && laneType(type) !== 'i16') return `'${opcode}' takes lanes of 16 bits`;
  if (values.some(isNarrow)) {
    if (!ON_NARROW_LANES.includes(opcode)) return `'${opcode}' takes no lanes of 8 or 16 bits`;
    if (values.some((each) => each.type !== values[0].type)) return `the operands of '${opcode}' have one type`;
  }
  return inOneLane(op, EXTREMES.includes(opcode) ? 'add' : (scalarOpcode(opcode) ?? opcode));
}

/** Of the operations that move values between lanes, or out of them. */
function fitsAcrossLanes({ opcode, dests: [dest], srcs }: Op): boolean {
  const [first, second] = srcs;
  const areAll = (count: number, type: Type) => srcs.length === count && srcs.every((each) => each.type === type);
  const isPairOf = (lane: string) => laneType(first.type) === lane && areAll(2, first.type);
  switch (opcode) {
    case 'splat':
    case 'pack':
      return isSuperword(dest.type) && areAll(opcode === 'pack' ? laneCount(dest.type) : 1, scalarType(dest.type));
    case 'lane': {
      const isInside = second?.kind === 'int' && second.value >= 0n && second.value < laneCount(first.type);
      return srcs.length === 2 && isSuperword(first.type) && dest.type === scalarType(first.type) && isInside;
    }
    case 'spread':
    case 'gather': {
      const [{ type }, whole] = opcode === 'spread' ? [dest, first] : [first, dest];
      const [lane, size] = [laneType(type), second?.kind === 'int' ? Number(second.value) : 0];
      const fits =
        (lane === 'i8' || lane === 'i16' || lane === 'i32') && size <= LANE_BYTES[lane] && size * laneCount(type) <= 8;
      return srcs.length === 2 && isSuperword(type) && whole.type === 'i64' && [1, 2, 4].includes(size) && fits;
    }
    case 'vsad':
      return isPairOf('i8') && dest.type === 'i32';
    default:
      return isPairOf('i16') && dest.type === `i32x${laneCount(first.type) / 2}`;
  }
}

/** Gives a complaint, or the scalar operation whose invariants it must also keep, or nothing where all is well. */
export function checkSuperwords(op: Op, type: SuperwordType | undefined): string | Op | undefined {
  const { opcode, dests, srcs, guard } = op;
  if (!type) return `'${opcode}' works on superwords`;
  if (opcodeInfo(opcode).shape === 'across') {
    if (guard || op.memory || op.targets) return `'${opcode}' has no guard, size or targets`;
    const fits = dests.length === 1 && srcs.length > 0 && fitsAcrossLanes(op);
    const list = (operands: readonly Operand[]) => operands.map((each) => each.type).join(', ');
    return fits ? undefined : `'${opcode}' cannot take (${list(srcs)}) and give (${list(dests)})`;
  }
  if (guard && guard.type !== 'pred' && guard.type !== `predx${laneCount(type)}`)
    return `a guard must be a predicate, or a mask of ${laneCount(type)} lanes`;
  if (opcode === 'load' || opcode === 'store') return checkAccess(op, type);
  const isLanewise = opcodeInfo(opcode).lanewise || COPIES.includes(opcode);
  return isLanewise ? checkLanewise(op, type) : `'${opcode}' takes no superwords`;
}
