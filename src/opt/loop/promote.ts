/** Keeps a location that a loop writes, and that nothing else in it can touch, in a register while the loop runs. */
import { exitEdges, type Loop } from '../../analysis/loops.js';
import { type Access, accessesIn, hasUnlistedEffects, isPlain } from '../../analysis/memory/access.js';
import { cannotFault, everOverlaps, type Memory } from '../../analysis/memory/memory.js';
import { isDefinedIn, sitesOf } from '../../analysis/structure.js';
import { keyOf } from '../../analysis/symbolic/polynomial.js';
import { intConstant, newOp, newReg } from '../../lcode/builder.js';
import type { Block, Func, MemoryAccess, Op, Reg, Separation, Type } from '../../lcode/ir.js';
import type { Opcode } from '../../lcode/opcodes.js';
import { insertBeforeTerminator } from '../edit.js';
import { splitBlock, splitEdge } from '../edit-cfg.js';
import { extract } from '../memory/forwarding.js';
import { repairSsa } from '../ssa-repair.js';
import { movedOutOf } from './invariants.js';
import { alwaysExecuted, isInnermost, preheader } from './shape.js';

const MAX_LOCATIONS = 32;
const MAX_EXITS = 8;

interface Promotion {
  readonly loop: Loop;
  readonly accesses: readonly Access[];
  /** Whether the loop may end without having written; to store anyway could fault, or race with another thread. */
  readonly mayNotWrite: boolean;
  /** Those of the accesses that surely run, and so hold for the location. */
  readonly separations: readonly Separation[];
}

function valueType({ op, writes }: Access): Type {
  return (writes ? op.srcs[1] : op.dests[0]).type;
}

function findPromotions(memory: Memory, loop: Loop, taken: Set<Op>): Promotion[] {
  const all = accessesIn(loop);
  const locations = new Map<string, Access[]>();
  for (const access of all) {
    const { op, address } = access;
    if (!isPlain(op) || op.guard || taken.has(op) || isDefinedIn(memory, address, loop)) continue;
    const key = `${keyOf(memory.modular(address))} ${access.size} ${valueType(access)}`;
    locations.set(key, [...(locations.get(key) ?? []), access]);
  }
  const written = [...locations.values()].filter((accesses) => accesses.some(({ writes }) => writes));
  if (written.length === 0 || exitEdges(loop).length > MAX_EXITS) return [];
  const certain = alwaysExecuted(memory, loop);
  const others = sitesOf(loop).filter(({ op }) => hasUnlistedEffects(op));
  const { aliases } = memory;

  return written.slice(0, MAX_LOCATIONS).flatMap((accesses) => {
    const mayNotWrite =
      !accesses.some(({ block, writes }) => writes && certain.has(block)) && !aliases.isPrivate(accesses[0]);
    const canLoad = accesses.some(({ block }) => certain.has(block)) || cannotFault(memory, accesses[0]);
    if (!canLoad || (mayNotWrite && !isInnermost(loop))) return [];
    const separations = accesses.flatMap(({ block, memory }) => (certain.has(block) && memory.separations) || []);
    const members = new Set(accesses);
    const isDisturbed = (access: Access): boolean =>
      others.some(({ op }) => aliases.mayBeReadBy(access, op) || aliases.mayBeWrittenBy(access, op)) ||
      all.some(
        (other) => !members.has(other) && (access.writes || other.writes) && everOverlaps(memory, access, other, loop),
      );
    return accesses.length <= MAX_LOCATIONS && !accesses.some(isDisturbed)
      ? [{ loop, accesses, mayNotWrite, separations }]
      : [];
  });
}

/** What is true of all the accesses. */
function commonAccess({ loop, accesses, separations }: Promotion): MemoryAccess {
  const [{ memory: first }] = accesses;
  const everyHas = (test: (access: MemoryAccess) => boolean | undefined) =>
    accesses.every(({ memory }) => test(memory));
  return movedOutOf(loop)({
    ...first,
    separations,
    aliasClass: everyHas(({ aliasClass }) => aliasClass === first.aliasClass) ? first.aliasClass : undefined,
    scopes: first.scopes?.filter((scope) => everyHas(({ scopes }) => scopes?.includes(scope))),
  });
}

function storeOnEdge(func: Func, from: Block, to: Block, store: Op, dirty: Reg | undefined): void {
  const edge = splitEdge(func, from, to);
  if (!dirty) {
    insertBeforeTerminator(edge, [store]);
    return;
  }
  const writing = splitBlock(func, edge, 0);
  const after = splitBlock(func, writing, 0);
  insertBeforeTerminator(writing, [store]);
  edge.ops = [newOp<Opcode>('branch', [], [dirty], { targets: [writing, after] })];
}

/** Gives the registers that now have several definitions; the accesses' replacements go into `rewritten`. */
function promote(memory: Memory, promotion: Promotion, rewritten: Map<Op, Op[]>): Reg[] {
  const { func } = memory;
  const { loop, accesses, mayNotWrite } = promotion;
  const [{ address, size, op: first }] = accesses;
  const details = { memory: commonAccess(promotion), position: first.position };
  const value = newReg(func, valueType(accesses[0]));
  const dirty = mayNotWrite ? newReg(func, 'pred') : undefined;
  const mark = (state: number): Op[] => (dirty ? [newOp<Opcode>('mov', [dirty], [intConstant('pred', state)])] : []);

  insertBeforeTerminator(preheader(memory, loop), [newOp<Opcode>('load', [value], [address], details), ...mark(0)]);
  for (const { op, writes } of accesses) {
    const ops: Op[] = writes ? mark(1) : [];
    const source = writes
      ? op.srcs[1]
      : extract(func, ops, { value, size, extended: false }, { type: value.type, offset: 0n, size });
    rewritten.set(op, [...ops, newOp<Opcode>('mov', [writes ? value : op.dests[0]], [source])]);
  }
  for (const { from, to } of exitEdges(loop)) {
    storeOnEdge(func, from, to, newOp<Opcode>('store', [], [address, value], details), dirty);
  }
  return dirty ? [value, dirty] : [value];
}

export function promoteLocations(memory: Memory): boolean {
  const taken = new Set<Op>();
  // Outer loops first: a location goes to the outermost loop that can have it.
  const promotions = memory.forest.loops.toReversed().flatMap((loop) => {
    const found = findPromotions(memory, loop, taken);
    for (const { accesses } of found) for (const { op } of accesses) taken.add(op);
    return found;
  });
  if (promotions.length === 0) return false;
  const rewritten = new Map<Op, Op[]>();
  const variables = promotions.flatMap((promotion) => promote(memory, promotion, rewritten));
  for (const block of memory.func.blocks) block.ops = block.ops.flatMap((op) => rewritten.get(op) ?? op);
  repairSsa(memory.func, variables);
  return true;
}
