/** The forms of a loop body that speculation offers. The pipeliner takes the one with the lowest bound. */
import { conflictIsUnlikely, dependenceDistance, mayOverlap } from '../analysis/dependence.js';
import { type CheckLoads, silence, speculateLoads } from '../ilp/speculation.js';
import type { MemoryAccess, Reg } from '../lcode/ir.js';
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
  /** A check load takes a memory unit, so a later variant may need fewer resources. */
  readonly hasCheckLoads?: boolean;
}

/** An access is the same object in every form of its load. */
type Choice = ReadonlyMap<MemoryAccess | undefined, SpeculationKind>;

const CONTROL_REMARK = 'loads run ahead of the tests that guard them (control speculation)';
const SILENT_REMARK = 'loads run ahead of the tests that guard them, and ignore faults (general percolation)';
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
  { support, silent }: Speculation & { readonly support: SpeculationSupport },
  code: LoopCode,
  choice: Choice,
  checkLoads?: CheckLoads,
): LoopBody {
  // Recovery needs the address again, so these loads cannot step it.
  const separate = (op: MachineOp): MachineOp[] =>
    choice.has(op.memory) && isa.describe(op).increments ? isa.withoutIncrement(op) : [op];
  const body = buildLoopBody(func, isa, { ...code, ops: code.ops.flatMap(separate) });
  const kindOf = (op: MachineOp): SpeculationKind | undefined =>
    isPlainLoad(isa, op) && !isa.describe(op).deferring ? choice.get(op.memory) : undefined;
  const ops = silent ? silence(body.ops, support, (op) => kindOf(op) === 'control') : body.ops;
  const loads = new Map<MachineOp, SpeculationKind>();
  for (const op of ops) {
    const kind = kindOf(op);
    if (kind) loads.set(op, kind);
  }
  const escaping = escapingValues(body);
  const escapes = (reg: Reg): boolean => escaping.has(reg);
  return { ...body, ops: speculateLoads(ops, { isa, support, loads, escapes, checkLoads }) };
}

/** The plain body first, then ever more code; each is made only if it is asked for. */
export function* loopVariants(
  func: MachineFunction,
  isa: InstructionSet,
  speculation: Speculation,
  code: LoopCode,
): Generator<LoopVariant> {
  const { support, control, data } = speculation;
  yield { body: buildLoopBody(func, isa, code), remarks: [] };
  if (!support) return;
  const how = { ...speculation, support, silent: speculation.silent && support.silent !== undefined };
  const choice = new Map<MemoryAccess | undefined, SpeculationKind>();
  for (const { memory } of control ? decidingLoads(isa, code) : []) choice.set(memory, 'control');
  const remarks = choice.size > 0 ? [how.silent ? SILENT_REMARK : CONTROL_REMARK] : [];
  if (choice.size > 0) yield { body: speculated(func, isa, how, code, choice), remarks };

  const advanced = data ? advanceableLoads(isa, code.ops) : [];
  if (advanced.length === 0) return;
  for (const { memory } of advanced) choice.set(memory, (choice.get(memory) ?? 'data') === 'data' ? 'data' : 'both');
  for (const checkLoads of support.checkLoad ? (['all', 'lone', 'none'] as const) : (['none'] as const)) {
    const body = speculated(func, isa, how, code, choice, checkLoads);
    const hasCheckLoads = body.ops.some((op) => op.memory && isa.describe(op).effect === 'check');
    yield { body, remarks: [...remarks, DATA_REMARK], hasCheckLoads };
    if (!hasCheckLoads) return;
  }
}
