/** The Mcode opcodes: what each does, and its assembly. */
import { intConstant, newOp } from '../../src/lcode/builder.js';
import type { Reg } from '../../src/lcode/ir.js';
import type { CounterSupport, Instruction, InstructionSet } from '../../src/mcode/code-generator.js';
import type { MachineBlock, MachineFunction, MachineOp } from '../../src/mcode/mcode.js';
import { InternalError, required } from '../../src/support/diagnostics.js';
import { CONDITIONS, CONSTANT_REGISTERS, type Condition, conditionGuard, register } from './registers.js';
import type { ClassName } from './requirements.js';

export interface Row extends Instruction {
  readonly operationClass?: ClassName;
  /**
   * `%d` is the destination, `%p` the register before it, `%t` the target, and `%0` a source. `%w0` is a source that
   * is a word address, where `%0` would be a C pointer.
   */
  readonly text?: string;
}

const alu = (text: string): Row => ({ effect: 'pure', operationClass: 'alu', text });
const load = (text: string): Row => ({ effect: 'load', operationClass: 'load', addresses: true, text });
const store = (text: string): Row => ({ effect: 'store', operationClass: 'store', addresses: true, text });
const transfer = (effect: 'branch' | 'call', text: string): Row => ({ effect, operationClass: 'jump', text });
const branch = (text: string): Row => ({ effect: 'branch', operationClass: 'branch', text });

const ROWS = {
  phi: { effect: 'pure' },
  copy: alu('addi %d, %0, 0'),
  seti: alu('seti %d, %0'),
  'seti.word': alu('seti %d, %w0'),
  add: alu('add %d, %0, %1'),
  addi: alu('addi %d, %0, %1'),
  'addi.word': alu('addi %d, %0, %w1'),
  /** The first source less the second, which the draft writes the other way round. */
  sub: alu('sub %d, %1, %0'),
  /** The constant less the register. */
  subi: alu('subi %d, %0, %1'),
  and: alu('and %0, %1, %d'),
  or: alu('or %0, %1, %d'),
  xor: alu('xor %0, %1, %d'),
  // A product fills two registers, of which the compiler wants one.
  mul: { effect: 'pure', operationClass: 'mul', neighbour: 1, text: 'mul %d, %0, %1' },
  muli: { effect: 'pure', operationClass: 'mul', neighbour: 1, text: 'muli %d, %0, %1' },
  'mul.high': { effect: 'pure', operationClass: 'mul', neighbour: -1, text: 'mul %p, %0, %1' },
  'muli.high': { effect: 'pure', operationClass: 'mul', neighbour: -1, text: 'muli %p, %0, %1' },
  div: { effect: 'effect', operationClass: 'div', text: 'div %d, %0, %1' },
  /** Never by zero. */
  divi: { effect: 'pure', operationClass: 'div', text: 'divi %d, %0, %1' },

  lw: load('lw %d, %0'),
  sw: store('sw %0, %1'),
  /** From a constant table, at an index that is always within it. */
  'lw.table': { ...load('lw %d, %0'), effect: 'pure' },
  /** The word address of a slot. The base register becomes its second source once the frame is laid out. */
  frame: alu('addi %d, %1, %0'),
  // These take the base register, then a slot.
  'lw.frame': load('lw %d, %1'),
  'sw.frame': store('sw %1, %2'),
  'lw.spill': { ...load('lw %d, %1'), spills: true },
  'sw.spill': { ...store('sw %1, %2'), spills: true },
  'move-stack': { ...alu('addi %d, %0, 0'), effect: 'fence' },
  barrier: { effect: 'fence' },

  jump: transfer('branch', 'jmri %t'),
  'jump.eq': branch('jmeri %t, %0, %1'),
  'jump.ne': branch('jneri %t, %0, %1'),
  'jump.le': branch('jleri %t, %0, %1'),
  /** Its second source names the table of its targets. */
  'jump.table': transfer('branch', 'jmp %0'),
  fallthrough: { effect: 'branch' },
  loop: { effect: 'branch', operationClass: 'branch', counted: true },
  call: transfer('call', 'callri %w0'),
  'call.indirect': transfer('call', 'call %0'),
  syscall: transfer('call', 'syscall'),
  ret: transfer('branch', 'ret'),
  trap: transfer('branch', 'cprs'),
} as const satisfies Record<string, Row>;

export type Mnemonic = keyof typeof ROWS;

export function rowOf({ opcode, guard }: MachineOp): Row {
  const name = guard ? `${opcode}.${CONDITIONS[required(guard.physical, 'condition')]}` : opcode;
  return required(ROWS[name as Mnemonic], `instruction '${name}'`);
}

export function conditionalJump(
  func: MachineFunction,
  condition: Condition,
  compared: [Reg, Reg],
  target: MachineBlock,
): MachineOp {
  return newOp('jump', [], compared, { guard: conditionGuard(func, condition), targets: [target] });
}

export const FVLIW_COUNTERS: CounterSupport = {
  add: (_, dest, source, amount) => [newOp('addi', [dest], [source, intConstant('i32', amount)])],
  branchIf(func, value, test, target) {
    const constant = (wanted: bigint): Reg => register(func, required(CONSTANT_REGISTERS.get(wanted), 'constant'));
    if (test === 'not-negative') return [conditionalJump(func, 'le', [constant(0n), value], target)];
    return [conditionalJump(func, test === 'negative' ? 'le' : 'ne', [value, constant(-1n)], target)];
  },
};

const noPredicates = (): never => {
  throw new InternalError('FVLIW has no predicates');
};

/** The scheduler keeps the order within a cycle in the bits of one number. */
const MAX_GROUP = 30;

export const FVLIW_INSTRUCTION_SET: InstructionSet = {
  describe: rowOf,
  // Whatever a description says, the instructions of a group are independent and hold one comparison.
  flowLatency: (_producer, _consumer, _reg, described) => Math.max(1, described),
  fitsOneCycle: ({ ops }) => ops.length <= MAX_GROUP && ops.filter(({ guard }) => guard).length <= 1,
  // Products take a second register for a moment.
  registerLimits: { int: 21, float: 0, predicate: 0 },
  encodingResources: [],
  encodingUses: () => [],
  discardedPredicate: (func) => conditionGuard(func, 'eq'),
  stepOf: () => undefined,
  incrementing: () => undefined,
  withoutIncrement: (access) => [access],
  predicateToInteger: noPredicates,
  integerToPredicate: noPredicates,
};
