/** The forms of a loop body that speculation offers. The pipeliner takes the one with the lowest bound. */
import { conflictIsUnlikely, dependenceDistance, mayOverlap } from '../analysis/dependence.js';
import { speculateLoads } from '../ilp/speculation.js';
import type { MemoryAccess } from '../lcode/ir.js';
import type { InstructionSet, SpeculationKind, SpeculationSupport } from '../mcode/code-generator.js';
import type { MachineFunction, MachineOp } from '../mcode/mcode.js';
import { buildLoopBody, escapingValues, feedersOf, type LoopBody, type LoopCode } from './loop-body.js';
import { isHarmless } from './while-loop.js';

export interface Speculation {
  readonly support?: SpeculationSupport;
  readonly control: boolean;
  readonly data: boolean;
  /** General percolation: where the target has silent operations, control speculation uses them and checks nothing. */
  readonly silent?: boolean;
}

export interface LoopVariant {
  readonly body: LoopBody;
  readonly remarks: readonly string[];
}

/** An access is the same object in every form of its load. */
type Choice = ReadonlyMap<MemoryAccess | undefined, SpeculationKind>;

const CONTROL_REMARK = 'loads run ahead of the tests that guard them (control speculation)';
const DATA_REMARK = 'loads run ahead of stores that may alias them (data speculation)';

export function isPlainLoad(isa: InstructionSet, op: MachineOp): boolean {
  return isa.describe(op).effect === 'load' && op.memory !== undefined && !op.memory.volatile;
}

/** The loads that wait for a store only because its pointer might be theirs. */
function advanceableLoads(isa: InstructionSet, ops: readonly MachineOp[]): MachineOp[] {
  const stored = ops.flatMap((op) => (isa.describe(op).effect === 'store' && op.memory ? [op.memory] : []));
  const holdsBack = (store: MemoryAccess, load: MemoryAccess): boolean =>
    conflictIsUnlikely(store, load) && (mayOverlap(store, load) || dependenceDistance(store, load) !== undefined);
  return ops.filter((op) => isPlainLoad(isa, op) && stored.some((store) => op.memory && holdsBack(store, op.memory)));
}

/** The loads that the exit test waits for, or that a guard of their own, an iteration later, does. */
function decidingLoads(isa: InstructionSet, { ops, condition }: LoopCode): MachineOp[] {
  const exitFeeders = condition && feedersOf(ops, condition);
  const decides = (op: MachineOp): boolean | undefined =>
    (exitFeeders?.has(op) && (op.guard !== undefined || !isHarmless(isa, op))) ||
    (op.guard && feedersOf(ops, op.guard).has(op));
  return ops.filter((op) => isPlainLoad(isa, op) && decides(op));
}

function speculated(
  func: MachineFunction,
  isa: InstructionSet,
  support: SpeculationSupport,
  code: LoopCode,
  choice: Choice,
): LoopBody {
  // Recovery needs the address again, so these loads cannot step it.
  const separate = (op: MachineOp): MachineOp[] =>
    choice.has(op.memory) && isa.describe(op).increments ? isa.withoutIncrement(op) : [op];
  const body = buildLoopBody(func, isa, { ...code, ops: code.ops.flatMap(separate) });
  const loads = new Map<MachineOp, SpeculationKind>();
  for (const op of body.ops) {
    const kind = isPlainLoad(isa, op) && choice.get(op.memory);
    if (kind) loads.set(op, kind);
  }
  const escaping = escapingValues(body);
  return { ...body, ops: speculateLoads(body.ops, { isa, support, loads, escapes: (reg) => escaping.has(reg) }) };
}

/** The plain body first; the others are made only if they are asked for. */
export function* loopVariants(
  func: MachineFunction,
  isa: InstructionSet,
  { support, control, data }: Speculation,
  code: LoopCode,
): Generator<LoopVariant> {
  yield { body: buildLoopBody(func, isa, code), remarks: [] };
  if (!support) return;
  const choice = new Map<MemoryAccess | undefined, SpeculationKind>();
  for (const { memory } of control ? decidingLoads(isa, code) : []) choice.set(memory, 'control');
  const remarks = choice.size > 0 ? [CONTROL_REMARK] : [];
  if (choice.size > 0) yield { body: speculated(func, isa, support, code, choice), remarks };

  const advanced = data ? advanceableLoads(isa, code.ops) : [];
  for (const { memory } of advanced) choice.set(memory, (choice.get(memory) ?? 'data') === 'data' ? 'data' : 'both');
  if (advanced.length > 0)
    yield { body: speculated(func, isa, support, code, choice), remarks: [...remarks, DATA_REMARK] };
}
