/** Within a block, lets the readers of a copy that coalescing left read its source, so that they need not wait for it. */
import type { Reg } from '../lcode/ir.js';
import { isVirtual, type MachineFunction } from './mcode.js';

/** Looking further would lengthen live ranges for nothing. */
const MAX_COPIES = 16;

export function forwardCopies(func: MachineFunction): void {
  for (const { ops } of func.blocks) {
    let copies: { dest: Reg; source: Reg }[] = [];
    for (const op of ops) {
      // A register that the operation also writes may be tied to its destination.
      const forward = (reg: Reg): Reg =>
        op.dests.includes(reg) ? reg : (copies.find(({ dest }) => dest === reg)?.source ?? reg);
      if (copies.length > 0) {
        op.srcs = op.srcs.map((source) => (source.kind === 'reg' ? forward(source) : source));
        copies = copies.filter(({ dest, source }) => !op.dests.includes(dest) && !op.dests.includes(source));
      }
      const [[dest], [source]] = [op.dests, op.srcs];
      if (op.opcode === 'copy' && !op.guard && isVirtual(dest) && isVirtual(source))
        copies = [{ dest, source }, ...copies.slice(0, MAX_COPIES)];
    }
  }
}
