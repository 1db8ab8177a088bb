/** The parts of instruction selection that are the same for every target. */
import type { Block, Op, Operand, Reg } from '../lcode/ir.js';
import { targetsOf } from '../opt/edit-cfg.js';
import type { SourcePosition } from '../support/diagnostics.js';
import { getOrMake } from '../support/memo.js';
import { appendBeforeBranches, copyOp, type MachineBlock, type MachineOp } from './mcode.js';
import type { CountedLoop } from './prepare.js';

/** Where a block stands, for selecting its branch. */
export interface Surroundings {
  readonly block: Block;
  readonly next?: Block;
  /** The register that counts the loop which ends here, unless the machine's own counter does. */
  readonly counter?: Reg;
  readonly machineBlock: (block: Block) => MachineBlock;
}

interface OperandMaker {
  /** Where operations go. */
  ops: MachineOp[];
  position?: SourcePosition;
  reg(operand: Operand): Reg;
}

/** What phis and counters start from is made at the ends of their predecessors, once every value has a register. */
export function feedPredecessors(
  s: OperandMaker,
  phis: ReadonlyMap<MachineOp, Op>,
  counters: ReadonlyMap<CountedLoop, Reg | undefined>,
  machineBlock: Surroundings['machineBlock'],
  setMachineCounter: (start: Operand) => unknown,
): void {
  const tails = new Map<MachineBlock, MachineOp[]>();
  const at = (block: Block): void => {
    s.ops = getOrMake(tails, machineBlock(block), () => []);
  };
  s.position = undefined;
  for (const [phi, original] of phis) {
    phi.srcs = targetsOf(original).map((from, arm) => {
      at(from);
      return s.reg(original.srcs[arm]);
    });
  }
  for (const [{ preheader, start }, counter] of counters) {
    at(preheader);
    if (counter) s.ops.push(copyOp(counter, s.reg(start)));
    else setMachineCounter(start);
  }
  for (const [block, ops] of tails) appendBeforeBranches(block, ops);
}
