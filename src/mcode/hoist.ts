/**
 * Value numbering and invariant motion for what selection exposes: constants, addresses, moves between register
 * files and the reciprocals of divisors. Requires phis; touches only registers with one definition.
 */
import { computeDominators, type Dominators } from '../analysis/dominators.js';
import { findLoops } from '../analysis/loops.js';
import { operandKey } from '../lcode/builder.js';
import type { Reg } from '../lcode/ir.js';
import { getOrMake } from '../support/memo.js';
import type { InstructionSet } from './code-generator.js';
import {
  appendBeforeBranches,
  countRegisters,
  isVirtual,
  type MachineBlock,
  type MachineFunction,
  type MachineOp,
  readsOf,
  renameRegisters,
} from './mcode.js';

/** Over more operations than this, holding a value costs more than making it again. */
const REUSE_REACH = 300;

type IsMovable = (op: MachineOp) => boolean;

function hoistInvariants(func: MachineFunction, dominators: Dominators<string>, isMovable: IsMovable): void {
  const { loops, innermost } = findLoops(dominators);
  if (loops.length === 0) return;
  const home: (MachineBlock | undefined)[] = new Array(func.nextRegId);
  const hoisted = new Map<MachineBlock, MachineOp[]>();
  const destinationOf = (op: MachineOp, block: MachineBlock): MachineBlock => {
    let best = block;
    const homes = readsOf([op]).flatMap((reg) => home[reg.id] ?? []);
    for (let loop = innermost[block.id]; loop; loop = loop.parent) {
      const { blocks, header } = loop;
      const above = dominators.parent[header.id];
      if (!above || homes.some((place) => blocks.has(place))) break;
      if (above.weight <= best.weight) best = above;
    }
    return best;
  };
  for (const block of dominators.order) {
    block.ops = block.ops.filter((op) => {
      const place = innermost[block.id] && isMovable(op) ? destinationOf(op, block) : block;
      for (const dest of op.dests) home[dest.id] = place;
      if (place !== block) getOrMake(hoisted, place, () => []).push(op);
      return place === block;
    });
  }
  for (const [block, ops] of hoisted) appendBeforeBranches(block, ops);
}

function shareValues(func: MachineFunction, dominators: Dominators<string>, isMovable: IsMovable): void {
  const replacement: (Reg | undefined)[] = new Array(func.nextRegId);
  const rename = (reg: Reg): Reg => replacement[reg.id] ?? reg;
  const known = new Map<string, { op: MachineOp; block: MachineBlock; position: number }>();
  let position = 0;
  for (const block of dominators.preorder) {
    block.ops = block.ops.filter((op) => {
      position++;
      if (!isMovable(op)) return true;
      renameRegisters(op, rename);
      const key = `${op.opcode} ${op.guard?.id} ${op.srcs.map(operandKey).join()} ${op.dests.map(isVirtual).join()}`;
      const earlier = known.get(key);
      if (!earlier || position - earlier.position > REUSE_REACH || !dominators.dominates(earlier.block, block)) {
        known.set(key, { op, block, position });
        return true;
      }
      for (const [index, dest] of op.dests.entries()) replacement[dest.id] = earlier.op.dests[index];
      // What is dropped takes no room, or a preheader full of hoisted twins would keep many of them.
      position--;
      return false;
    });
  }
  for (const block of func.blocks) for (const op of block.ops) renameRegisters(op, rename);
}

export function hoistAndShare(func: MachineFunction, isa: InstructionSet): void {
  const { definitions } = countRegisters(func);
  const isFixed = (reg: Reg): boolean => reg.hardwired || (isVirtual(reg) && definitions[reg.id] === 1);
  const isMovable: IsMovable = (op) =>
    op.opcode !== 'phi' &&
    !op.inner &&
    isa.describe(op).effect === 'pure' &&
    op.dests.every(isFixed) &&
    (!op.guard || isFixed(op.guard)) &&
    op.srcs.every((source) => source.kind !== 'reg' || isFixed(source));
  const dominators = computeDominators(func);
  hoistInvariants(func, dominators, isMovable);
  shareValues(func, dominators, isMovable);
}
