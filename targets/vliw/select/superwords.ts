/** Superwords. A lanewise operation is selected as its scalar is, with a `v` before each instruction. */
import { cloneOp, zeroOf } from '../../../src/lcode/builder.js';
import type { Func, Op, Operand, Reg } from '../../../src/lcode/ir.js';
import { isSuperword, laneCount, scalarOpcode, scalarType, superwordOf } from '../../../src/lcode/superwords.js';
import { getOrMake } from '../../../src/support/memo.js';
import { shuffles } from '../lanes.js';
import type { Selector } from './selector.js';

/** Gives the function scalar types and opcodes, and the operations that work on all lanes. */
export function eraseLanes(func: Func): { lanes?: number; wide: Set<Op> } {
  const twins = new Map<Reg, Reg>();
  const wide = new Set<Op>();
  let lanes: number | undefined;
  const erase = (reg: Reg): Reg =>
    isSuperword(reg.type) ? getOrMake(twins, reg, () => ({ ...reg, type: scalarType(reg.type) })) : reg;
  for (const { ops } of func.blocks) {
    for (const [index, original] of ops.entries()) {
      const type = superwordOf(original);
      if (!type) continue;
      lanes = laneCount(type);
      const op = cloneOp(original);
      op.opcode = scalarOpcode(op.opcode) ?? op.opcode;
      op.dests = op.dests.map(erase);
      op.srcs = op.srcs.map((source) => (source.kind === 'reg' ? erase(source) : source));
      op.guard &&= erase(op.guard);
      if (!(op.opcode in SUPERWORD_RULES)) wide.add(op);
      ops[index] = op;
    }
  }
  return { lanes, wide };
}

/** The register and the lane that hold a scalar. */
function placeOf(s: Selector, value: Operand): { reg: Reg; lane: bigint } {
  const [superword, index] = s.match(value, 'lane')?.srcs ?? [];
  return index?.kind === 'int' ? { reg: s.reg(superword), lane: index.value } : { reg: s.reg(value), lane: 0n };
}

function fill(s: Selector, { opcode, dests: [{ type }], srcs }: Op): Reg {
  if (opcode === 'splat' && (srcs[0].kind === 'int' || srcs[0].kind === 'float'))
    return s.inLanes(true, () => s.reg(srcs[0]));
  const places = srcs.map((source) => placeOf(s, source));
  return s.compute(
    type,
    [opcode, ...places.map(({ lane }) => lane)].join(' '),
    places.map(({ reg }) => reg),
  );
}

/** Lane 0 is where a scalar is. One instruction takes out all the others, unless only one is needed. */
function takeLane(s: Selector, op: Op): Reg {
  const [{ type }] = op.dests;
  const { reg, lane } = placeOf(s, op.dests[0]);
  if (lane === 0n) return reg;
  if (!shuffles(s.architecture.machine) || s.lanesReadAlone(op.srcs[0]) < 2)
    return s.compute(type, `extract ${lane}`, [reg]);
  const inBlock = getOrMake(s.unpacked, s.ops, () => new Map<Reg, Reg[]>());
  return getOrMake(inBlock, reg, () => {
    const discarded = s.reg(zeroOf(type));
    const dests = Array.from({ length: s.func.lanes ?? 1 }, (_, index) => (index === 0 ? discarded : s.newReg(type)));
    return s.push('unpack', dests, [reg]).dests.slice();
  })[Number(lane)];
}

export const SUPERWORD_RULES = { splat: fill, pack: fill, lane: takeLane };
