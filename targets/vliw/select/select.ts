/** Instruction selection: walks a function's Lcode, and gives each operation to its rule. */
import { reversePostorder, terminatorOf } from '../../../src/analysis/cfg.js';
import type { Block, Func, Op, Reg } from '../../../src/lcode/ir.js';
import type { Opcode } from '../../../src/lcode/opcodes.js';
import {
  type MachineBlock,
  type MachineFunction,
  type MachineOp,
  toMachineFunction,
} from '../../../src/mcode/mcode.js';
import { type CountedLoop, expandLoopBranches, findCountedLoops } from '../../../src/mcode/prepare.js';
import { feedPredecessors, type Surroundings } from '../../../src/mcode/selection.js';
import { targetsOf } from '../../../src/opt/edit-cfg.js';
import { required } from '../../../src/support/diagnostics.js';
import type { Architecture } from '../architecture.js';
import { type Frame, planFrame } from '../frame.js';
import { ARITHMETIC_RULES } from './arithmetic.js';
import { selectBranch, selectCountedBranch, selectSwitch } from './branches.js';
import { selectCall, selectEntry, selectReturn, selectVaStart } from './calls.js';
import { MEMORY_RULES } from './memory.js';
import { selectPredicate, selectValue } from './predicates.js';
import { Selector } from './selector.js';
import { eraseLanes, SUPERWORD_RULES } from './superwords.js';

type Place = Surroundings & { readonly resultAddress?: Reg };

/** Gives the registers of the operation's result, if it has one. */
type Rule = (s: Selector, op: Op, place: Place) => unknown;

const passOn: Rule = (s, { srcs }) => s.reg(srcs[0]);

const RULES: Readonly<Partial<Record<Opcode, Rule>>> = {
  ...ARITHMETIC_RULES,
  ...MEMORY_RULES,
  ...SUPERWORD_RULES,
  mov: passOn,
  launder: passOn,
  restrict: passOn,
  select: selectValue,
  vastart: selectVaStart,
  call: selectCall,
  syscall: (s, { srcs }) =>
    s.int(
      'native',
      srcs.map((source) => s.reg(source)),
    ),
  jump: (s, op, { machineBlock }) => void s.push('jump', [], [], { targets: targetsOf(op).map(machineBlock) }),
  branch: selectBranch,
  switch: selectSwitch,
  loop: selectCountedBranch,
  ret: (s, op, { resultAddress }) => selectReturn(s, op, resultAddress),
  trap: (s) => void s.push('trap', [], []),
  unreachable: (s) => void s.push('trap', [], []),
};

function selectOp(s: Selector, op: Op, place: Place): void {
  s.position = op.position;
  if (op.dests[0]?.type === 'pred') {
    s.predicates.set(op.dests[0], selectPredicate(s, op));
    return;
  }
  const rule = required(RULES[op.opcode], `rule for '${op.opcode}'`);
  const results = [rule(s, op, place) ?? []].flat() as Reg[];
  if (op.dests.length > 0) s.define(op.dests[0], results);
}

/** Only a loop of one block is pipelined, and a callee may use the machine's counter. */
function isWorthCounting({ branch }: CountedLoop): boolean {
  const [{ ops }] = targetsOf(branch);
  return ops.includes(branch) && !ops.some(({ opcode }) => opcode === 'call');
}

export function selectFunction(source: Func, architecture: Architecture): { func: MachineFunction; frame: Frame } {
  const { wide, ...found } = eraseLanes(source);
  // The callees that a longjmp abandons may have had superwords, and setjmp's caller restores for them.
  const lanes = source.attributes.has('calls_setjmp') ? architecture.machine.lanes?.count : found.lanes;
  const counted = findCountedLoops(source).filter(isWorthCounting);
  expandLoopBranches(source, counted);
  const frame = planFrame(source, architecture);
  const blocks = new Map<Block, MachineBlock>(source.blocks.map((block) => [block, { ...block, ops: [] }]));
  const machineBlock = (block: Block): MachineBlock => required(blocks.get(block), 'block');
  const func = toMachineFunction({ ...source, lanes, params: [], blocks: [...blocks.values()] });
  const following = new Map(source.blocks.map((block, index) => [block, source.blocks[index + 1]]));

  const s = new Selector(source, func, frame);
  const counters = new Map(counted.map((loop) => [loop, architecture.rotates ? undefined : s.newReg('i32')]));
  const counterOf = new Map(counted.map((loop) => [loop.branch, counters.get(loop)]));
  const countingPhis = new Set(counted.map(({ counter }) => counter));
  s.ops = func.blocks[0].ops;
  const resultAddress = selectEntry(s);
  const phis = new Map<MachineOp, Op>();
  for (const block of reversePostorder(source)) {
    s.ops = machineBlock(block).ops;
    const counter = counterOf.get(terminatorOf(block));
    const place = { block, next: following.get(block), machineBlock, counter, resultAddress };
    for (const op of block.ops) {
      if (op.opcode !== 'phi') s.inLanes(wide.has(op), () => selectOp(s, op, place));
      else if (!countingPhis.has(op)) {
        const dest = s.newReg(op.dests[0].type);
        s.define(op.dests[0], [dest]);
        phis.set(s.push('phi', [dest], [], { targets: targetsOf(op).map(machineBlock) }), op);
      }
    }
  }
  feedPredecessors(s, phis, counters, machineBlock, (start) => s.push('setlc', [], [s.regOrShort(start)]));
  return { func, frame };
}
