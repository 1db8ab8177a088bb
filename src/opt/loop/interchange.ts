/**
 * Exchanges an innermost loop with the one around it, where that shortens the recurrence, lengthens the pipeline's
 * run, or makes the accesses go along their rows. The blocks stay; the two loops swap their induction variables and
 * exit tests, and what lay between the loops moves inside, for `hoist-invariants` to sort out again.
 */
import { terminatorOf } from '../../analysis/cfg.js';
import type { Loop } from '../../analysis/loops.js';
import type { Memory } from '../../analysis/memory/memory.js';
import { recurrenceOf } from '../../analysis/structure.js';
import { intConstant, newOp } from '../../lcode/builder.js';
import type { Block, Op, Operand } from '../../lcode/ir.js';
import type { Opcode } from '../../lcode/opcodes.js';
import { required } from '../../support/diagnostics.js';
import { countOps, countUses, insertBeforeTerminator } from '../edit.js';
import { type Clones, keepOnlyEdge, phiSource, phisOf, removeUnreachableBlocks, targetsOf } from '../edit-cfg.js';
import type { PassContext } from '../pass.js';
import { repairSsaAfterCloning } from '../ssa-repair.js';
import { copyOfBlock, forkLoop } from './copy.js';
import { Expander } from './expand.js';
import { planWithinBudget } from './growth.js';
import { paysToInterchange } from './interchange-cost.js';
import { planInterchangeTest } from './interchange-legality.js';
import type { Plan } from './overlap-checks.js';
import { emitTest } from './overlap-test.js';
import { findPerfectNest, type PerfectNest } from './perfect-nest.js';
import { findReductions } from './reductions.js';
import { addRemark, isMinor, preheader } from './shape.js';
import { version } from './version.js';

const MAX_OPS = 300;
const MAX_ACCESSES = 40;
const CHANCE_OF_ENTERING = 0.9;

interface Interchange {
  readonly nest: PerfectNest;
  readonly plan: Plan;
}

/** Takes the chosen operations out of the blocks, in order. */
function take(blocks: Iterable<Block>, isChosen: (op: Op) => boolean): Op[] {
  return [...blocks].flatMap((block) => {
    const taken = block.ops.slice(0, -1).filter(isChosen);
    block.ops = block.ops.filter((op) => !taken.includes(op));
    return taken;
  });
}

function swapExitTests(loops: readonly Loop[]): void {
  const branches = loops.map(({ latches }) => terminatorOf(latches[0]));
  const tests = branches.map(({ srcs, probability, position, targets = [] }, index) => ({
    ...{ srcs, probability, position },
    back: targets.indexOf(loops[index].header),
  }));
  for (const [index, branch] of branches.entries()) {
    const { back, ...test } = tests[1 - index];
    Object.assign(branch, test);
    if (back !== tests[index].back) branch.targets = targetsOf(branch).toReversed();
  }
}

/** `entry` now leads to the outer loop. */
function swap(memory: Memory, nest: PerfectNest, entry: Block): void {
  const { outer, inner, before, after, outerControl, innerControl } = nest;
  const isPhi = ({ opcode }: Op): boolean => opcode === 'phi';
  const movePhis = (from: Loop, control: ReadonlySet<Op>, targets: Block[]): Op[] =>
    take([from.header], (op) => isPhi(op) && control.has(op)).map((phi) => {
      const { initial, next } = required(recurrenceOf(phi, from), 'recurrence');
      return newOp<Opcode>('phi', phi.dests, [initial, next], { targets: [...targets] });
    });
  const outerPhis = movePhis(inner, innerControl, [entry, outer.latches[0]]);
  const innerPhis = movePhis(outer, outerControl, [preheader(memory, inner), inner.latches[0]]);
  const steering = take(inner.blocks, (op) => innerControl.has(op));
  const earlier = take(before, (op) => !isPhi(op));
  const later = after.flatMap((block, index) =>
    take([block], () => true).map((op) =>
      isPhi(op) ? newOp<Opcode>('mov', op.dests, [phiSource(op, after[index - 1] ?? inner.latches[0])]) : op,
    ),
  );
  outer.header.ops.splice(phisOf(outer.header).length, 0, ...outerPhis, ...steering);
  inner.header.ops.splice(phisOf(inner.header).length, 0, ...innerPhis, ...earlier);
  insertBeforeTerminator(inner.latches[0], later);
  swapExitTests([outer, inner]);
  // The partial sums are now others, which might overflow.
  for (const step of nest.reductions.flatMap(({ steps }) => steps)) step.noWrap = undefined;
  [outer.header.trips, inner.header.trips] = [inner.header.trips, outer.header.trips];
  // Reports name the innermost loop of the source for the body, so the positions stay.
  addRemark(inner, 'interchanged with the loop around it');
}

const needsTest = ({ checks, assumptions }: Plan): boolean => checks.length + assumptions.size > 0;

/** The inner loop will no longer be skipped, so its guard joins the test. */
function emitCondition(memory: Memory, expander: Expander, { nest: { outer, guard }, plan }: Interchange): Operand {
  const test = emitTest(memory, expander, plan);
  if (!guard) return test;
  const place = { block: preheader(memory, outer) };
  const branch = terminatorOf(guard.block);
  const isInverted = intConstant('pred', Number(targetsOf(branch)[0] !== guard.enters));
  return expander.emit('and', 'pred', [expander.emit('xor', 'pred', [branch.srcs[0], isInverted], place), test], place);
}

/** Makes the copy that runs where the condition fails, if one is needed. */
function fork(memory: Memory, { nest: { outer, guard }, plan }: Interchange, condition: Operand): Clones[] {
  if (!guard && !needsTest(plan)) return [];
  const clones = needsTest(plan)
    ? version(memory, plan, condition)
    : forkLoop(memory.func, outer, preheader(memory, outer), condition, CHANCE_OF_ENTERING);
  if (guard) keepOnlyEdge(guard.block, guard.enters);
  if (guard && !needsTest(plan)) {
    keepOnlyEdge(copyOfBlock(clones, guard.block), clones.blocks.get(guard.skips) ?? guard.skips);
    copyOfBlock(clones, outer.header).fallback = true;
  }
  return [clones];
}

export function interchangeLoops(memory: Memory, context: PassContext): boolean {
  const { func } = memory;
  const plan = (outer: Loop): Interchange | undefined => {
    const nest = findPerfectNest(memory, outer, (inner) =>
      findReductions(memory, inner, countUses(func), context.options.fastMath),
    );
    const pays = nest && nest.accesses.length <= MAX_ACCESSES && paysToInterchange(memory, nest, context);
    const test = pays ? planInterchangeTest(memory, nest) : undefined;
    return nest && test && { nest, plan: test };
  };
  const candidates = memory.forest.loops.filter(
    (loop) => loop.children.length === 1 && !isMinor(loop) && countOps(loop.blocks) <= MAX_OPS,
  );
  const chosen = planWithinBudget(candidates, plan, () => 1);
  if (chosen.length === 0) return false;
  const expander = new Expander(memory);
  const conditions = chosen.map((each) => emitCondition(memory, expander, each));
  expander.finish();
  const copies = chosen.flatMap((each, index) => fork(memory, each, conditions[index]));
  for (const { nest } of chosen) {
    const [phi] = phisOf(nest.outer.header);
    swap(
      memory,
      nest,
      required(
        targetsOf(phi).find((from) => from !== nest.outer.latches[0]),
        'entry of a loop',
      ),
    );
  }
  removeUnreachableBlocks(func);
  if (copies.length > 0) repairSsaAfterCloning(func, ...copies);
  return true;
}
