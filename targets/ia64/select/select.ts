/** Instruction selection: walks a function's Lcode, and gives each operation to its rule. */
import { reversePostorder, terminatorOf } from '../../../src/analysis/cfg.js';
import { isFloatType } from '../../../src/lcode/builder.js';
import type { Block, Func, Module, Op, Reg } from '../../../src/lcode/ir.js';
import type { Opcode } from '../../../src/lcode/opcodes.js';
import { scalarType } from '../../../src/lcode/superwords.js';
import { expandFetchAdds } from '../../../src/mcode/atomics.js';
import {
  isSelfLoop,
  type MachineBlock,
  type MachineFunction,
  type MachineOp,
  toMachineFunction,
} from '../../../src/mcode/mcode.js';
import { expandLoopBranches, findCountedLoops, findTailCalls } from '../../../src/mcode/prepare.js';
import { feedPredecessors, type Surroundings } from '../../../src/mcode/selection.js';
import { targetsOf } from '../../../src/opt/edit-cfg.js';
import type { PassOptions } from '../../../src/opt/pass.js';
import { InternalError, required } from '../../../src/support/diagnostics.js';
import { getOrMake } from '../../../src/support/memo.js';
import type { Frame } from '../frame.js';
import { fits } from '../immediates.js';
import { special } from '../registers.js';
import { selectBranch, selectCountedBranch, selectSwitch } from './branches.js';
import {
  type CallState,
  planFrame,
  selectCall,
  selectEntry,
  selectReturn,
  selectSyscall,
  selectTailCall,
  selectVaStart,
} from './calls.js';
import { DIVISION_RULES } from './divide.js';
import { FLOAT_RULES } from './float.js';
import { INTEGER_RULES } from './integer.js';
import { isDirectFetchAdd, MEMORY_RULES } from './memory.js';
import { MULTIMEDIA_RULES } from './multimedia.js';
import { selectPredicate, selectValue } from './predicates.js';
import { Selector } from './selector.js';

type Place = Surroundings & { readonly calls: CallState };

/** Gives the register of the operation's result, if it has one. */
type Rule = (s: Selector, op: Op, place: Place) => unknown;

const RULES: Readonly<Partial<Record<Opcode, Rule>>> = {
  ...INTEGER_RULES,
  ...FLOAT_RULES,
  ...DIVISION_RULES,
  ...MEMORY_RULES,
  ...MULTIMEDIA_RULES,
  mov: (s, { srcs }) => s.reg(srcs[0]),
  launder: (s, { srcs }) => s.reg(srcs[0]),
  select: selectValue,
  vastart: selectVaStart,
  call: (s, op, { calls }) => selectCall(s, calls, op),
  syscall: selectSyscall,
  jump: (s, op, { machineBlock }) => s.push('jump', [], [], { targets: targetsOf(op).map(machineBlock) }),
  branch: selectBranch,
  switch: selectSwitch,
  loop: selectCountedBranch,
  ret: (s, op, { calls }) => selectReturn(s, calls, op),
  trap: (s) => s.push('break', [], []),
  unreachable: (s) => s.push('break', [], []),
};

function selectOp(s: Selector, op: Op, place: Place): void {
  const [dest] = op.dests;
  if (dest?.type === 'pred') {
    s.predicates.set(dest, selectPredicate(s, op));
    return;
  }
  const rule = RULES[op.opcode];
  if (!rule) throw new InternalError(`there is no rule for '${op.opcode}'`);
  const result = rule(s, op, place);
  if (dest && op.opcode !== 'loop') s.define(dest, result as Reg);
}

const LOCAL_FUNCTIONS = new WeakMap<Module, ReadonlySet<string>>();

function localFunctions(module: Module): ReadonlySet<string> {
  const isFinal = ({ linkage, attributes }: Func): boolean => linkage !== 'weak' && !attributes.has('inline_only');
  return getOrMake(LOCAL_FUNCTIONS, module, () => new Set(module.functions.filter(isFinal).map(({ name }) => name)));
}

/** Without rotation, loops are counted in general registers, as modulo variable expansion needs. */
export function selectFunction(
  source: Func,
  module: Module,
  options: PassOptions,
  rotates: boolean,
): { func: MachineFunction; frame: Frame } {
  expandFetchAdds(source, isDirectFetchAdd);
  const counted = findCountedLoops(source);
  expandLoopBranches(source, counted);
  // A callee could not resize a frame whose registers have rotated.
  const mayJump = options.level >= 2 && !options.disabled.has('tail-calls') && !source.blocks.some(isSelfLoop);
  const tailCalls = new Set(mayJump ? findTailCalls(source) : []);
  const frame = planFrame(source);
  const blocks = new Map<Block, MachineBlock>(source.blocks.map((block) => [block, { ...block, ops: [] }]));
  const machineBlock = (block: Block): MachineBlock => required(blocks.get(block), 'block');
  const func = toMachineFunction({ ...source, params: [], blocks: [...blocks.values()] });
  const following = new Map(source.blocks.map((block, index) => [block, source.blocks[index + 1]]));
  const counters = new Set(counted.map(({ counter }) => counter));

  const s = new Selector(source, func, frame);
  const registers = new Map(counted.map((loop) => [loop, rotates ? undefined : s.newReg()]));
  const counterOf = new Map(counted.map((loop) => [loop.branch, registers.get(loop)]));
  s.ops = func.blocks[0].ops;
  const calls = selectEntry(s, (name) => localFunctions(module).has(name));
  const phis = new Map<MachineOp, Op>();
  for (const block of reversePostorder(source)) {
    s.ops = machineBlock(block).ops;
    s.inLoopBody = isSelfLoop(block);
    const place = {
      block,
      next: following.get(block),
      machineBlock,
      calls,
      counter: counterOf.get(terminatorOf(block)),
    };
    for (const op of block.ops) {
      s.position = op.position;
      if (tailCalls.has(op) && selectTailCall(s, calls, op)) break;
      if (op.opcode !== 'phi') selectOp(s, op, place);
      else if (!counters.has(op)) {
        const dest = s.newReg(isFloatType(scalarType(op.dests[0].type)) ? 'f80' : 'i64');
        s.define(op.dests[0], dest);
        phis.set(s.push('phi', [dest], [], { targets: targetsOf(op).map(machineBlock) }), op);
      }
    }
  }
  feedPredecessors(s, phis, registers, machineBlock, (start) =>
    s.push('mov.to', [special(func, 'ar.lc')], [start.kind === 'int' && fits(start.value, 8) ? start : s.reg(start)]),
  );
  return { func, frame };
}
