/**
 * Lets the iterations of a loop overlap although only each one's end says whether the next will happen. Whatever
 * is harmless runs ahead; everything else is guarded by the previous iteration's decision to go on.
 */
import { isDereferenceable } from '../analysis/dependence.js';
import { cloneOp, newReg } from '../lcode/builder.js';
import type { Reg } from '../lcode/ir.js';
import type { InstructionSet, RotationSupport } from '../mcode/code-generator.js';
import { discardUnreadPredicates, sweep } from '../mcode/dead-code.js';
import type { MachineFunction, MachineOp } from '../mcode/mcode.js';
import { escapingValues, type LoopBody } from './loop-body.js';

/** Whether all that an operation does is write its destinations. */
export function cannotFault(isa: InstructionSet, op: MachineOp): boolean {
  const { effect, deferring } = isa.describe(op);
  if (effect !== 'load') return effect === 'pure';
  return deferring || (op.memory !== undefined && !op.memory.volatile && isDereferenceable(op.memory));
}

/** Whether an operation may run for an iteration that never happens. */
export function isHarmless(isa: InstructionSet, op: MachineOp): boolean {
  return !op.merges && !op.dests.some(({ type }) => type === 'pred') && cannotFault(isa, op);
}

/**
 * The new condition is written only by iterations that happen. It merges into the false that the branch feeds, so
 * that the true put there for the first iteration survives the prologue.
 */
function decision(
  func: MachineFunction,
  isa: InstructionSet,
  rotation: RotationSupport,
  ops: MachineOp[],
  condition: Reg,
  goOn: Reg,
): void {
  const writers = ops.filter(({ dests }) => dests.includes(condition));
  const [only] = writers;
  if (writers.length === 1 && only.dests.every(({ type }) => type === 'pred') && only.opcode !== 'copy') {
    const dests = only.dests.map((dest) => (dest === condition ? goOn : isa.discardedPredicate(func)));
    ops.splice(ops.indexOf(only) + 1, 0, { ...cloneOp(only), dests, merges: true });
  } else ops.push({ ...rotation.setPredicate(func, goOn), guard: condition, merges: true });
}

export function guardWhileLoop(
  func: MachineFunction,
  isa: InstructionSet,
  rotation: RotationSupport,
  body: LoopBody,
): LoopBody {
  if (!body.condition) return body;
  const [goOn, happens] = [newReg(func, 'pred'), newReg(func, 'pred')];
  const ops = body.ops.map(cloneOp);
  for (const op of ops) {
    if (!isHarmless(isa, op) || op.dests.some((dest) => body.inPlace.has(dest))) op.guard ??= happens;
  }
  decision(func, isa, rotation, ops, body.condition, goOn);
  const guarded = {
    ...body,
    ops,
    condition: goOn,
    carried: new Map(body.carried).set(happens, { value: goOn, distance: 1 }),
  };
  discardUnreadPredicates(ops, sweep(isa, [guarded], escapingValues(guarded)), isa.discardedPredicate(func));
  return guarded;
}
