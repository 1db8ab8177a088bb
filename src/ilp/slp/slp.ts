/**
 * Superword-level parallelism: runs neighbouring iterations of a counted loop in the lanes of superwords, where the
 * Machine says that this is faster, and leaves the rest to a copy of the loop. Requires if-converted loops whose
 * addresses are still subscripts.
 */
import { terminatorOf } from '../../analysis/cfg.js';
import type { Loop } from '../../analysis/loops.js';
import type { Memory } from '../../analysis/memory/memory.js';
import { keyOf, offset } from '../../analysis/symbolic/polynomial.js';
import type { TripCount } from '../../analysis/symbolic/symbolic.js';
import type { Block, Operand } from '../../lcode/ir.js';
import { superwordOf } from '../../lcode/superwords.js';
import { countUses, insertBeforeTerminator } from '../../opt/edit.js';
import { phisOf, targetsOf } from '../../opt/edit-cfg.js';
import { planWithinBudget } from '../../opt/loop/growth.js';
import type { Plan } from '../../opt/loop/overlap-checks.js';
import { type Replication, replicateLoops } from '../../opt/loop/replicate.js';
import { addRemark, bottomExit, isMinor } from '../../opt/loop/shape.js';
import type { PassContext } from '../../opt/pass.js';
import { required } from '../../support/diagnostics.js';
import { judgeInnermost, judgeNest, type Proposal, type Setting } from './judge.js';
import { countPeeled, peel } from './peel.js';
import type { WideLoop } from './widener.js';

function install(loop: Loop, { entry, bodies, tests, exit }: WideLoop, before: Block, after: Block): void {
  for (const [block, ops] of bodies) {
    const last = terminatorOf(block);
    last.srcs = tests.get(block) ?? last.srcs;
    block.ops = [...ops, last];
  }
  for (const phi of phisOf(loop.header))
    phi.targets = targetsOf(phi).map((from) => (from === loop.latches[0] ? from : before));
  insertBeforeTerminator(before, entry);
  insertBeforeTerminator(after, exit);
}

function testOf({ lockstep: { loop, test }, fewestTrips }: Proposal, { last }: TripCount): Plan | undefined {
  if (fewestTrips === undefined) return test;
  const spare = offset(last, 1 - fewestTrips);
  const assumptions = new Map([...(test?.assumptions ?? []), [keyOf(spare), spare]]);
  return { top: loop, checks: test?.checks ?? [], assumptions };
}

function replicationOf(proposal: Proposal): Replication {
  const { lockstep, wide, fewestTrips } = proposal;
  const { memory, loop, lanes } = lockstep;
  const { peeling } = wide;
  const count = required(memory.tripCount(loop), 'trip count');
  const condition = fewestTrips === undefined ? '' : `, where there are at least ${fewestTrips}`;
  let peeled: Operand | undefined;
  return {
    ...{ loop, count, factor: lanes, uniform: new Set(), reductions: [] },
    exit: required(bottomExit(loop), 'exit'),
    test: testOf(proposal, count),
    isCopyGeneral: fewestTrips !== undefined,
    remark: `${lanes} iterations ${loop.children.length > 0 ? 'of the outer loop ' : ''}run in SIMD lanes${condition}`,
    peeled:
      peeling &&
      ((expander, place) => {
        peeled = countPeeled(lockstep, peeling, expander, place);
        return peeled;
      }),
    rewrite(before, after) {
      const lead = peeling ? peel(lockstep, peeling, required(peeled, 'peeled iterations'), before) : before;
      install(loop, wide, lead, after);
      return lead;
    },
  };
}

function widenLoops(
  memory: Memory,
  context: PassContext,
  isCandidate: (loop: Loop) => boolean,
  choose: (setting: Setting, loop: Loop) => Proposal | undefined,
): boolean {
  const { superwords } = context.traits;
  const loops = superwords ? memory.forest.loops.filter((loop) => isCandidate(loop) && !isMinor(loop)) : [];
  if (!superwords || loops.length === 0) return false;
  const setting = { memory, context, superwords, uses: countUses(memory.func) };
  const chosen = planWithinBudget(
    loops,
    (loop) => choose(setting, loop),
    () => 1,
  );
  return replicateLoops(memory, chosen.map(replicationOf));
}

/** For a loop whose inner loops have recurrences, or step across rows where it steps along one. */
export function widenOuterLoops(memory: Memory, context: PassContext): boolean {
  const isNest = ({ children }: Loop) => children.length > 0 && children.every(({ blocks }) => blocks.size === 1);
  return context.traits.superwords?.kind === 'lanes' && widenLoops(memory, context, isNest, judgeNest);
}

export function widenInnerLoops(memory: Memory, context: PassContext): boolean {
  const isScalar = ({ blocks, header }: Loop) => blocks.size === 1 && !header.ops.some(superwordOf);
  return widenLoops(memory, context, isScalar, (setting, loop) => {
    const choice = judgeInnermost(setting, loop);
    if (typeof choice !== 'string') return choice;
    if (setting.superwords.kind === 'lanes') addRemark(loop, `no SIMD lanes: ${choice}`);
    return undefined;
  });
}
