/** Expands the `loop` pseudo-operations that the pipeliner has left. */
import type { CounterSupport } from './code-generator.js';
import type { MachineFunction, MachineOp } from './mcode.js';

export function expandedCounter(
  func: MachineFunction,
  counters: CounterSupport | undefined,
  op: MachineOp,
): MachineOp[] {
  if (op.opcode !== 'loop' || !op.targets || !counters) return [op];
  const [counter] = op.dests;
  const ops = [
    ...counters.add(func, counter, counter, -1),
    ...counters.branchIf(func, counter, 'not-minus-one', op.targets[0]),
  ];
  ops[ops.length - 1].probability = op.probability;
  return ops;
}

export function expandCounters(func: MachineFunction, counters: CounterSupport | undefined): void {
  for (const block of func.blocks) {
    if (block.ops.at(-2)?.opcode === 'loop') block.ops = block.ops.flatMap((op) => expandedCounter(func, counters, op));
  }
}
