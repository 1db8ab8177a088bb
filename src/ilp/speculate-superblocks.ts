/**
 * Control speculation outside pipelined loops. The loads below a side exit are tried as speculative loads, and stay
 * so where the superblock's schedule then gains enough to pay for the checks and their recovery code.
 */
import { computeLiveIn, type LiveIn } from '../analysis/liveness.js';
import type { SpeculationKind, SpeculationSupport } from '../mcode/code-generator.js';
import type { MachineBlock, MachineFunction, MachineOp } from '../mcode/mcode.js';
import { isPlainLoad } from '../schedule/loop-variants.js';
import type { PipelinerOptions } from '../schedule/pipeliner.js';
import { isHarmless } from '../schedule/while-loop.js';
import { silence, speculateLoads } from './speculation.js';

type Options = Pick<PipelinerOptions, 'isa' | 'speculation' | 'scheduleList'>;

/** Speculative values cannot be spilled, so there must be few. */
const MAX_LOADS = 6;
const MAX_BLOCK = 150;
/** Cycles for each entry to the function that one check must save. */
const LEAST_GAIN = 0.2;

function expectedCycles({ scheduleList }: Options, ops: readonly MachineOp[], liveIn: LiveIn): number {
  let flow = 1;
  let cycles = 0;
  for (const group of scheduleList(ops, liveIn).groups) {
    cycles += flow;
    for (const op of group.ops) if (op.targets && op.guard) flow *= 1 - (op.probability ?? 0.5);
  }
  return cycles;
}

/** The loads below an exit, and then those with the guarded ones, whose guards can pass to their checks. */
function candidateLoads({ isa }: Options, { ops }: MachineBlock): MachineOp[][] {
  const below = new Set<MachineOp>();
  let isBelowExit = false;
  for (const op of ops) {
    if (op.targets) isBelowExit = true;
    else if (isa.describe(op).effect === 'call') isBelowExit = false;
    else if (isBelowExit && isPlainLoad(isa, op) && !isHarmless(isa, op)) below.add(op);
  }
  const all = ops.filter((op) => below.has(op) || (op.guard && isPlainLoad(isa, op)));
  return [[...below], all.length > below.size ? all : []].filter((loads) => loads.length > 0);
}

/** Silence is free, but a guard that goes may cost a unit's time, so the schedule decides here too. */
function percolateGenerally(func: MachineFunction, options: Options, support: SpeculationSupport): void {
  const liveIn = computeLiveIn(func);
  for (const block of func.blocks) {
    if (func.kernels.has(block)) continue;
    const firstExit = block.ops.findIndex(({ targets }) => targets);
    const below = new Set(firstExit < 0 ? [] : block.ops.slice(firstExit));
    const silent = silence(
      block.ops,
      support,
      (op) => (below.has(op) || op.guard !== undefined) && !op.memory?.volatile && !isHarmless(options.isa, op),
    );
    if (silent.every((op, index) => op === block.ops[index])) continue;
    if (expectedCycles(options, silent, liveIn) < expectedCycles(options, block.ops, liveIn)) block.ops = silent;
  }
}

export function speculateInSuperblocks(func: MachineFunction, options: Options): void {
  const { isa } = options;
  const { support, control, silent } = options.speculation;
  if (!support || !control) return;
  if (silent && support.silent) {
    percolateGenerally(func, options, support);
    return;
  }
  const liveIn = computeLiveIn(func);
  for (const block of func.blocks) {
    const candidates = func.kernels.has(block) || block.ops.length > MAX_BLOCK ? [] : candidateLoads(options, block);
    if (candidates.length === 0) continue;
    const escaping = new Set(block.ops.flatMap((op) => op.targets ?? []).flatMap(({ id }) => liveIn[id]));
    const forms = candidates.map((chosen) => {
      const loads = new Map(chosen.slice(0, MAX_LOADS).map((op): [MachineOp, SpeculationKind] => [op, 'control']));
      return speculateLoads(block.ops, { isa, support, loads, escapes: (reg) => escaping.has(reg) });
    });
    const costs = [block.ops, ...forms].map(
      (ops) => expectedCycles(options, ops, liveIn) * block.weight + LEAST_GAIN * (ops.length - block.ops.length),
    );
    block.ops = [block.ops, ...forms][costs.indexOf(Math.min(...costs))];
    // A spilled value would lose its deferred fault.
    for (const { inner = [] } of block.ops) for (const { dests } of inner) func.unspillable.add(dests[0]);
  }
}
