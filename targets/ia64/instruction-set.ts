/** What the shared back end needs to know of IA-64's instructions, its speculation and its rotation. */
import { newOp, newReg } from '../../src/lcode/builder.js';
import type { Operand, Reg } from '../../src/lcode/ir.js';
import type { Machine } from '../../src/machine/machine.js';
import type {
  CounterSupport,
  InstructionSet,
  RotationSupport,
  SpeculationSupport,
} from '../../src/mcode/code-generator.js';
import { type FileName, fileOf, jumpOp, type MachineFunction, type MachineOp } from '../../src/mcode/mcode.js';
import type { Bundler } from './bundler.js';
import { fits, imm } from './immediates.js';
import { hasOpcode, rowOf, type Unit } from './instructions.js';
import { pairedSize, unpaired } from './paired-loads.js';
import {
  FIRST_ROTATING_PREDICATE,
  FIRST_STACKED,
  GP,
  gr,
  isSpecial,
  LAST_ALLOCATABLE,
  PRESERVED_FLOATS,
  PRESERVED_PREDICATES,
  pr,
  ROTATING_FLOATS,
  ROTATING_PREDICATES,
  SCRATCH_FLOATS,
  SCRATCH_INTEGERS,
  SCRATCH_PREDICATES,
  SP,
  special,
} from './registers.js';

/** A group may hold a write and a read of one register only where a branch or a check is involved. */
function flowLatency(producer: MachineOp, consumer: MachineOp, reg: Reg, described: number): number {
  const from = rowOf(producer);
  const { unit } = rowOf(consumer);
  if (from.effect === 'check' || !unit) return 0;
  if (unit !== 'B') return Math.max(1, described);
  // A call's arguments and a return's results are read by whatever runs next.
  if (reg !== consumer.guard && !isSpecial(reg)) return 0;
  return from.unit === 'F' ? Math.max(1, described) : described;
}

function stepOf({ opcode, srcs }: MachineOp, base: Reg): Operand | undefined {
  if (opcode !== 'add' && opcode !== 'adds') return undefined;
  return srcs[1] === base ? srcs[0] : srcs[1];
}

function incrementing(access: MachineOp, step: Operand): string | undefined {
  const paired = pairedSize(access);
  if (paired) return step.kind === 'int' && step.value === BigInt(2 * paired) ? `${access.opcode}+` : undefined;
  const isEncodable = step.kind === 'int' ? fits(step.value, 9) : rowOf(access).effect === 'load';
  return isEncodable && hasOpcode(`${access.opcode}+`) ? `${access.opcode}+` : undefined;
}

function withoutIncrement(access: MachineOp): MachineOp[] {
  const { opcode, dests, srcs, position } = access;
  const step = srcs[srcs.length - 1];
  return [
    newOp(opcode.slice(0, -1), dests.slice(0, -1), srcs.slice(0, -1), access),
    newOp(step.kind === 'int' ? 'adds' : 'add', dests.slice(-1), [step, srcs[0]], { position }),
  ];
}

export function predicateToInteger(dest: Reg, predicate: Reg): MachineOp[] {
  return [newOp('mov', [dest], [imm(0)]), newOp('mov', [dest], [imm(1)], { guard: predicate, merges: true })];
}

export function integerToPredicate(func: MachineFunction, dest: Reg, source: Reg): MachineOp {
  return newOp('cmp.ne', [dest, pr(func, 0)], [gr(func, 0), source]);
}

/** All templates but one begin with an M slot, so at most two slots of a bundle hold anything else. */
const LATER_SLOTS: Readonly<Record<Unit, number>> = { A: 0, MI: 0, M: 0, I: 1, F: 1, B: 1, L: 2 };

export function ia64InstructionSet(machine: Machine, bundler: Bundler): InstructionSet {
  const laterSlot = { resource: machine.resources.length, cycle: 0 };
  return {
    describe: rowOf,
    flowLatency,
    fitsOneCycle: (group) => bundler.fitsOneCycle(group),
    encodingResources: [{ name: 'I, F and B slots', count: 2 * (machine.bundling?.bundlesPerCycle ?? 1) }],
    encodingUses: (op) => new Array(LATER_SLOTS[rowOf(op).unit ?? 'M']).fill(laterSlot),
    isLocalRegister: (reg) => fileOf(reg) !== 'int' || (reg.physical !== GP && reg.physical !== SP),
    discardedPredicate: (func) => pr(func, 0),
    stepOf,
    incrementing,
    withoutIncrement,
    unpaired,
    predicateToInteger: (_, dest, predicate) => predicateToInteger(dest, predicate),
    integerToPredicate,
  };
}

const SPECULATIVE_SUFFIX = { control: '.s', data: '.a', both: '.sa' } as const;

export const IA64_SPECULATION: SpeculationSupport = {
  speculativeLoad: ({ opcode }, kind) => [opcode + SPECULATIVE_SUFFIX[kind]].find(hasOpcode),
  checkLoad: ({ opcode }) => [`${opcode}.c`].find(hasOpcode),
  check: (value, kind) => (kind === 'data' ? 'chk.a' : fileOf(value) === 'float' ? 'chk.s.float' : 'chk.s'),
};

/** Kept free around a kernel, for the addresses of spilled values. */
const SPARE_INTEGERS = 3;
const MAX_ROTATING_INTEGERS = 80;

function staticAvailable(file: FileName, rotating: number): number {
  if (file !== 'int') return file === 'float' ? SCRATCH_FLOATS.length + PRESERVED_FLOATS.length : 0;
  const stacked = LAST_ALLOCATABLE + 1 - FIRST_STACKED - 8 * Math.ceil(rotating / 8);
  return SCRATCH_INTEGERS.length + stacked - SPARE_INTEGERS;
}

export function ia64Rotation({ registers }: Machine): RotationSupport {
  const upTo = (file: FileName, limit: number): number => Math.min(limit, registers[file]?.rotating ?? 0);
  return {
    first: { int: FIRST_STACKED, float: 32, predicate: FIRST_ROTATING_PREDICATE },
    // The branch writes p63.
    available: { int: upTo('int', MAX_ROTATING_INTEGERS), float: upTo('float', 96), predicate: upTo('predicate', 47) },
    staticAvailable,
    setPredicate: (func, dest) => newOp('cmp.eq', [dest, pr(func, 0)], [gr(func, 0), gr(func, 0)]),
    // All zeros are the same under any rotation, so what an earlier loop left in rrb.pr does not matter.
    enter: (func, epilogueCount) => [
      newOp(
        'clear.pr.rot',
        ROTATING_PREDICATES.map((number) => pr(func, number)),
        [],
      ),
      newOp('mov.ec', [special(func, 'ar.ec')], [imm(epilogueCount)]),
    ],
    branch: (_, kernel, guard) => newOp(guard ? 'br.wtop' : 'br.ctop', [], [], { targets: [kernel], guard }),
  };
}

const COUNTER_TESTS = {
  negative: ['cmp.gt', 0],
  'not-negative': ['cmp.le', 0],
  'not-minus-one': ['cmp.ne', -1],
} as const;

export const IA64_COUNTERS: CounterSupport = {
  add: (_, dest, source, amount) => [newOp('adds', [dest], [imm(amount), source])],
  branchIf(func, value, test, target) {
    const [opcode, bound] = COUNTER_TESTS[test];
    const guard = newReg(func, 'pred');
    return [newOp(opcode, [guard, pr(func, 0)], [bound ? imm(bound) : gr(func, 0), value]), jumpOp(target, guard)];
  },
};

export const IA64_KERNEL_REGISTERS = {
  int: staticAvailable('int', 0),
  float: SCRATCH_FLOATS.length + ROTATING_FLOATS.length,
  predicate: SCRATCH_PREDICATES.length + PRESERVED_PREDICATES.length,
};
