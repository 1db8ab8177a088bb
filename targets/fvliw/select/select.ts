/** Instruction selection: walks a function's legalised Lcode, and gives each operation to its rule. */
import { reversePostorder, terminatorOf } from '../../../src/analysis/cfg.js';
import { newReg } from '../../../src/lcode/builder.js';
import type { Block, Func, Op, Reg } from '../../../src/lcode/ir.js';
import type { Opcode } from '../../../src/lcode/opcodes.js';
import {
  appendBeforeBranches,
  type MachineBlock,
  type MachineFunction,
  type MachineOp,
  toMachineFunction,
} from '../../../src/mcode/mcode.js';
import { expandLoopBranches, findCountedLoops } from '../../../src/mcode/prepare.js';
import { phisOf, targetsOf } from '../../../src/opt/edit-cfg.js';
import type { PassContext } from '../../../src/opt/pass.js';
import { required } from '../../../src/support/diagnostics.js';
import { getOrMake } from '../../../src/support/memo.js';
import type { Frame } from '../frame.js';
import { findSteppedPointers, type Steps, steppedAddress, wordAddressOf } from './addresses.js';
import { ARITHMETIC_RULES } from './arithmetic.js';
import { type Surroundings, selectBranch, selectCountedBranch, selectSwitch } from './branches.js';
import { CALL_RULES, selectEntry } from './calls.js';
import { selectFlag, selectPredicate } from './conditions.js';
import { MEMORY_RULES } from './memory.js';
import { type Rule, Selector } from './selector.js';
import { SHIFT_RULES } from './shifts.js';
import { passArgumentsOnStack } from './stack-arguments.js';

const RULES: Readonly<Partial<Record<Opcode, Rule>>> = {
  ...ARITHMETIC_RULES,
  ...SHIFT_RULES,
  ...MEMORY_RULES,
  ...CALL_RULES,
  select: selectFlag,
};

function selectOp(s: Selector, op: Op, place: Surroundings): void {
  const [dest] = op.dests;
  s.position = op.position;
  if (op.opcode === 'jump') s.push('jump', [], [], { targets: targetsOf(op).map(place.machineBlock) });
  else if (op.opcode === 'branch') selectBranch(s, op, place);
  else if (op.opcode === 'switch') selectSwitch(s, op, place);
  else if (op.opcode === 'loop') selectCountedBranch(s, op, required(place.counter, 'counter'), place);
  else if (dest?.type === 'pred') s.signs.set(dest, selectPredicate(s, op));
  else {
    const result = required(RULES[op.opcode], `rule for '${op.opcode}'`)(s, op);
    if (result) s.values.set(dest, result);
  }
}

/** Code for the end of a block, which must wait until every value has a register. */
interface Tail {
  readonly block: Block;
  readonly write: () => unknown;
}

/** A pointer that a loop steps gets a second phi, of its word address; often only that one is needed. */
function selectPhi(s: Selector, phi: Op, steps: Steps | undefined, { machineBlock }: Surroundings): Tail[] {
  const define = (into: Selector['values'], sourceAt: (arm: number, dest: Reg) => Reg): Tail[] => {
    const dest = s.make('phi', [], { targets: targetsOf(phi).map(machineBlock) });
    const { srcs } = s.ops[s.ops.length - 1];
    into.set(phi.dests[0], dest);
    return targetsOf(phi).map((block, arm) => ({ block, write: () => srcs.push(sourceAt(arm, dest)) }));
  };
  const wordSource = (arm: number, dest: Reg): Reg => {
    const step = steps?.[arm];
    return step ? steppedAddress(s, dest, step) : wordAddressOf(s, phi.srcs[arm], false);
  };
  return [...define(s.values, (arm) => s.reg(phi.srcs[arm])), ...(steps ? define(s.wordAddresses, wordSource) : [])];
}

function writeTails(s: Selector, tails: readonly Tail[], machineBlock: (block: Block) => MachineBlock): void {
  const written = new Map<Block, MachineOp[]>();
  s.position = undefined;
  for (const { block, write } of tails) {
    s.ops = getOrMake(written, block, () => []);
    write();
  }
  for (const [block, ops] of written) appendBeforeBranches(machineBlock(block), ops);
}

export function selectFunction(source: Func, context: PassContext): { func: MachineFunction; frame: Frame } {
  const counted = findCountedLoops(source);
  expandLoopBranches(source, counted);
  const { frame, resultAddress } = passArgumentsOnStack(source, context);
  const blocks = new Map<Block, MachineBlock>(source.blocks.map((block) => [block, { ...block, ops: [] }]));
  const machineBlock = (block: Block): MachineBlock => required(blocks.get(block), 'block');
  const following = new Map(source.blocks.map((block, index) => [block, source.blocks[index + 1]]));
  const func = toMachineFunction({ ...source, params: [], blocks: [...blocks.values()] });

  const s = new Selector(source, func, frame, context.machine);
  const stepped = findSteppedPointers(s);
  const counters = new Map(counted.map(({ branch }) => [branch, newReg(func, 'i32')]));
  const countingPhis = new Set(counted.map(({ counter }) => counter));
  const tails: Tail[] = counted.map(({ preheader, branch, start }) => ({
    block: preheader,
    write: () => s.push('copy', [required(counters.get(branch), 'counter')], [s.reg(start)]),
  }));
  s.ops = func.blocks[0].ops;
  selectEntry(s, resultAddress);
  for (const block of reversePostorder(source)) {
    s.ops = machineBlock(block).ops;
    const place = { block, next: following.get(block), machineBlock, counter: counters.get(terminatorOf(block)) };
    const phis = phisOf(block);
    for (const phi of phis) if (!countingPhis.has(phi)) tails.push(...selectPhi(s, phi, stepped.get(phi), place));
    for (const op of block.ops.slice(phis.length)) selectOp(s, op, place);
  }
  writeTails(s, tails, machineBlock);
  return { func, frame };
}
