/** The back end's passes, in order, from selected Mcode to scheduled machine code. */
import { computeLiveIn } from '../analysis/liveness.js';
import { speculateInSuperblocks } from '../ilp/speculate-superblocks.js';
import { formSuperblocks } from '../ilp/superblocks.js';
import type { CodeGenerator, SelectedFunction } from '../mcode/code-generator.js';
import { expandCounters } from '../mcode/counters.js';
import { removeDeadMcode } from '../mcode/dead-code.js';
import { forwardCopies } from '../mcode/forward-copies.js';
import { hoistAndShare } from '../mcode/hoist.js';
import { hoistEdgeBlocks, removeUnreachable, skipEmptyBlocks, tidyJumps } from '../mcode/layout.js';
import { leaveSsa } from '../mcode/leave-ssa.js';
import type { MachineFunction } from '../mcode/mcode.js';
import { foldMemoryOperands, foldSpillCode } from '../mcode/memory-operands.js';
import { fusePostIncrements } from '../mcode/post-increment.js';
import { pruneSelects } from '../mcode/prune-selects.js';
import { expandSelects, sinkIntoSelects } from '../mcode/selects.js';
import type { OptimizationLevel } from '../opt/pass.js';
import { allocateRegisters } from '../regalloc/allocate.js';
import { coalesceCopies } from '../regalloc/coalesce.js';
import { assignClusters } from '../schedule/clusters/assign.js';
import type { Clustering } from '../schedule/clusters/clustering.js';
import { type PipelineOutcome, type PipelinerOptions, pipelineLoops } from '../schedule/pipeliner.js';
import { insertRampUps } from '../schedule/ramp-up.js';
import { unitKindOf } from './unit-kinds.js';

export interface BackEndState extends PipelinerOptions, SelectedFunction, Pick<CodeGenerator, 'memoryOperands'> {
  readonly clustering?: Clustering;
  readonly isOn: (pass: string) => boolean;
  outcomes: ReadonlyMap<number, PipelineOutcome>;
}

export interface McodePass {
  readonly name: string;
  readonly level: OptimizationLevel;
  readonly run: (func: MachineFunction, state: BackEndState) => void;
}

function scheduleBeforeAllocation(func: MachineFunction, { scheduleList }: BackEndState): void {
  const liveIn = computeLiveIn(func);
  for (const block of func.blocks) if (!func.kernels.has(block)) block.ops = scheduleList(block.ops, liveIn).ops;
}

function allocate(func: MachineFunction, { isa, isOn, memoryOperands, registerModel }: BackEndState): void {
  const folds = isOn('memory-operands') ? memoryOperands : undefined;
  allocateRegisters(
    func,
    isa,
    registerModel(),
    isOn('share-registers'),
    folds && (() => foldSpillCode(func, isa, folds)),
  );
}

function scheduleFinally(func: MachineFunction, { scheduleList }: BackEndState): void {
  for (const block of func.blocks) {
    const kernel = func.schedules.get(block);
    const { ops, groups } = scheduleList(kernel ? block.ops.slice(-1) : block.ops);
    func.schedules.set(block, [...(kernel ?? []), ...groups]);
    if (!kernel) block.ops = ops;
  }
}

/** Steps that other rows look up by name, and that have no row of their own. */
export const PASS_OPTIONS: readonly Omit<McodePass, 'run'>[] = [
  { name: 'split-reductions', level: 2 },
  { name: 'data-speculation', level: 2 },
  { name: 'speculation-checks', level: 2 },
  { name: 'tail-duplication', level: 2 },
  { name: 'share-registers', level: 1 },
  { name: 'tail-calls', level: 2 },
];

export const MCODE_PASSES: readonly McodePass[] = [
  { name: 'dead-mcode', level: 0, run: (func, { isa }) => removeDeadMcode(func, isa) },
  // These four need to see each value's one definition.
  { name: 'hoist', level: 1, run: (func, { isa }) => hoistAndShare(func, isa) },
  { name: 'prune-selects', level: 1, run: (func, { isa }) => pruneSelects(func, isa) },
  { name: 'sink-into-selects', level: 1, run: sinkIntoSelects },
  {
    name: 'post-increment',
    level: 1,
    run: (func, { isa, machine }) => {
      if (machine.features.has('post-increment')) fusePostIncrements(func, isa);
    },
  },
  { name: 'leave-ssa', level: 0, run: leaveSsa },
  { name: 'coalesce', level: 0, run: coalesceCopies },
  { name: 'expand-selects', level: 0, run: expandSelects },
  { name: 'forward-copies', level: 1, run: forwardCopies },
  // The half of a select that coalescing removed may have been the only reader of its guard.
  { name: 'dead-mcode', level: 0, run: (func, { isa }) => removeDeadMcode(func, isa) },
  // Before superblocks, which take away the loops' preheaders and exit blocks.
  {
    name: 'pipeline',
    level: 2,
    run: (func, state) => {
      state.outcomes = pipelineLoops(func, state);
    },
  },
  { name: 'expand-counters', level: 0, run: (func, { counters }) => expandCounters(func, counters) },
  {
    name: 'superblock',
    level: 1,
    run: (func, { isa, isOn }) => {
      hoistEdgeBlocks(func, isa);
      skipEmptyBlocks(func);
      formSuperblocks(func, isOn('tail-duplication'));
      removeUnreachable(func);
    },
  },
  {
    name: 'clusters',
    level: 1,
    run: (func, { clustering }) => clustering && assignClusters(func, clustering),
  },
  { name: 'control-speculation', level: 2, run: speculateInSuperblocks },
  {
    name: 'memory-operands',
    level: 1,
    run: (func, { isa, memoryOperands, scheduleList }) =>
      memoryOperands &&
      foldMemoryOperands(func, isa, memoryOperands, (ops, liveIn) => scheduleList(ops, liveIn).groups.length),
  },
  // Before allocation, while only true dependences hold operations back.
  { name: 'schedule', level: 1, run: scheduleBeforeAllocation },
  { name: 'allocate', level: 0, run: allocate },
  { name: 'frame', level: 0, run: (_, state) => state.finishFrame() },
  { name: 'tidy-jumps', level: 0, run: tidyJumps },
  { name: 'final-schedule', level: 0, run: scheduleFinally },
  // Fills slots that the schedule has left free.
  {
    name: 'ramp-up',
    level: 0,
    run: (func, state) => insertRampUps(func, state, (name) => unitKindOf(state.machine, name) === 'float'),
  },
];
