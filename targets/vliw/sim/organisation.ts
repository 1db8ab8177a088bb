/** The rules of clusters and lanes that the text alone can break. They are checked before the run. */
import type { Machine } from '../../../src/machine/machine.js';
import { errorAt } from '../../../src/sim/assembly/scanner.js';
import type { VliwInstruction } from './context.js';
import { isRegister, nameOf, type Register } from './instruction.js';
import { idOf } from './registers.js';

function lastLaneOf({ form, operands, lanes = 1 }: VliwInstruction): number {
  const listed = form.shape.includes('*') ? operands.length - 2 : 0;
  return Math.max(listed, 31 - Math.clz32(lanes), ...operands.filter(isRegister).map(({ lane = 0 }) => lane));
}

/** The cluster or the lane that an instruction needs and the machine has not. */
export function missingCopy({ clusters, lanes }: Machine, instruction: VliwInstruction): string | undefined {
  const { form, cluster, operands } = instruction;
  if (form.lanes) {
    const last = lastLaneOf(instruction);
    if (last >= (lanes?.count ?? 0)) return lanes ? `lane ${last}` : 'SIMD lanes';
  }
  if (form.exchange && !clusters) return 'clusters';
  const last = Math.max(cluster, form.exchange === 'receive' ? ((operands[1] as Register).cluster ?? 0) : 0);
  if (last >= (clusters?.count ?? 1)) return `cluster ${last}`;
  if (cluster > 0 && clusters?.restrictedLoads && form.shape.includes('m'))
    return `a path from cluster ${cluster} to memory`;
  return undefined;
}

/** Takes the operations of one cycle. */
export function checkExchanges({ clusters }: Machine, cycle: readonly VliwInstruction[]): void {
  const receives = cycle.filter(({ form }) => form.exchange === 'receive');
  if (receives.length === 0) return;
  const sent = cycle
    .filter(({ form }) => form.exchange === 'send')
    .map(({ operands }) => idOf(operands[0] as Register));
  for (const { operands, cluster, mark } of receives) {
    const source = operands[1] as Register;
    if ((source.cluster ?? 0) === cluster) throw errorAt(mark, `cluster ${cluster} cannot receive from itself`);
    if (!sent.includes(idOf(source))) throw errorAt(mark, `nothing sends ${nameOf(source)} in this cycle`);
  }
  if (clusters?.interconnect === 'bus' && receives.length > 1) {
    throw errorAt(receives[1].mark, 'the bus carries one transfer a cycle, and this is the second');
  }
}
