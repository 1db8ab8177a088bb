/** Hoists computations and loads that give the same value in every iteration, inner loops first. */
import type { Loop } from '../../analysis/loops.js';
import { type Access, accessesOf, hasUnlistedEffects } from '../../analysis/memory/access.js';
import { cannotFault, everOverlaps, type Memory } from '../../analysis/memory/memory.js';
import { sitesOf } from '../../analysis/structure.js';
import type { Block, MemoryAccess, Op, Operand, Reg } from '../../lcode/ir.js';
import { opcodeInfo } from '../../lcode/opcodes.js';
import { countOps, insertBeforeTerminator } from '../edit.js';
import { alwaysExecuted, preheader } from './shape.js';

/** In a larger loop, what is hoisted from a side path costs more in registers than it saves. */
const MAX_OPS_TO_SPECULATE = 400;
/** Pairs of a load and a write that are tested in one loop. */
const MAX_PAIRS = 10_000;

/** Gives whether something in the loop may change what a load reads. */
export function clobberTest(memory: Memory, loop: Loop): (load: Access) => boolean {
  const sites = sitesOf(loop);
  const writes = sites.flatMap(accessesOf).filter((access) => access.writes);
  const others = sites.filter(({ op }) => hasUnlistedEffects(op));
  let budget = MAX_PAIRS;
  return (load) =>
    others.some(({ op }) => budget-- <= 0 || memory.aliases.mayBeWrittenBy(load, op)) ||
    writes.some((write) => budget-- <= 0 || everOverlaps(memory, load, write, loop));
}

/** For an access that leaves a loop, and so the scopes that begin in it. */
export function movedOutOf(loop: Loop): (access: MemoryAccess) => MemoryAccess {
  const hasScopes = sitesOf(loop).some(({ op }) => op.opcode === 'restrict');
  return (access) => (hasScopes ? { ...access, scopes: undefined } : access);
}

function hoistFrom(memory: Memory, loop: Loop, homes: Map<Reg, Block>): void {
  const target = preheader(memory, loop);
  const certain = alwaysExecuted(memory, loop);
  const isClobbered = clobberTest(memory, loop);
  const moved = movedOutOf(loop);
  const speculates = countOps(loop.blocks) <= MAX_OPS_TO_SPECULATE;
  const isInvariant = (operand: Operand): boolean => {
    const home = operand.kind === 'reg' ? (homes.get(operand) ?? memory.definitionOf(operand)?.block) : undefined;
    return !home || !loop.blocks.has(home);
  };
  const canHoist = (op: Op, block: Block): boolean => {
    const { effect } = opcodeInfo(op.opcode);
    if (op.opcode === 'phi' || op.opcode === 'restrict' || !op.srcs.every(isInvariant)) return false;
    if (!speculates && !certain.has(block)) return false;
    const runs = certain.has(block) && !op.guard;
    if (effect === 'traps') return runs || (op.srcs[1].kind === 'int' && op.srcs[1].value > 0n);
    if (effect !== 'reads') return effect === 'pure';
    const [load] = accessesOf({ op, block });
    return !load.memory.volatile && (runs || cannotFault(memory, load)) && !isClobbered(load);
  };

  const hoisted: Op[] = [];
  for (const block of loop.blocks) {
    // What is still in an inner loop varies there, or was found unsafe to move.
    if (memory.forest.innermost[block.id] !== loop) continue;
    block.ops = block.ops.filter((op) => {
      if (!canHoist(op, block)) return true;
      op.guard = undefined;
      op.memory &&= moved(op.memory);
      homes.set(op.dests[0], target);
      hoisted.push(op);
      return false;
    });
  }
  insertBeforeTerminator(target, hoisted);
}

export function hoistInvariants(memory: Memory): boolean {
  const homes = new Map<Reg, Block>();
  for (const loop of memory.forest.loops) hoistFrom(memory, loop, homes);
  return false;
}
