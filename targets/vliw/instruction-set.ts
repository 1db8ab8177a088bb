/** What the shared back end needs to know of the generic instructions, their speculation and their loops. */
import { newOp, newReg } from '../../src/lcode/builder.js';
import type { Operand, Reg } from '../../src/lcode/ir.js';
import type {
  CounterSupport,
  InstructionSet,
  RotationSupport,
  SpeculationSupport,
} from '../../src/mcode/code-generator.js';
import { type FileName, jumpOp, type MachineFunction, type MachineOp } from '../../src/mcode/mcode.js';
import type { Architecture } from './architecture.js';
import { imm, isShort } from './immediates.js';
import { isWide, wholeForm } from './lanes.js';
import { classOn } from './operation-classes.js';
import { register, rotatingPredicates } from './registers.js';

/** A group's order is kept in the bits of one number. */
const MAX_GROUP = 30;
/** Integer registers that a kernel leaves alone: the frame pointer, and one to reload a spilled predicate. */
const SPARE_INTEGERS = 2;

type FileCounts = Record<FileName, number>;

function perFile(count: (file: FileName) => number): FileCounts {
  return { int: count('int'), float: count('float'), predicate: count('predicate') };
}

function standing({ roles, machine }: Architecture, file: FileName): number {
  // With restricted loads, what another cluster spills passes through a register of the first.
  const spare = { int: SPARE_INTEGERS, float: machine.clusters?.restrictedLoads ? 1 : 0, predicate: 0 };
  return roles[file].scratch.length + roles[file].preserved.length - spare[file];
}

export function usableRegisters(architecture: Architecture): FileCounts {
  return perFile((file) => standing(architecture, file) + architecture.roles[file].rotating.length);
}

function stepOf({ opcode, srcs }: MachineOp, base: Reg): Operand | undefined {
  if (opcode !== 'add') return undefined;
  return srcs[0] === base ? srcs[1] : srcs[0];
}

function withoutIncrement(access: MachineOp): MachineOp[] {
  const { opcode, dests, srcs, position } = access;
  return [
    newOp(opcode.slice(0, -1), dests.slice(0, -1), srcs.slice(0, -1), access),
    newOp('add', dests.slice(-1), [srcs[0], ...srcs.slice(-1)], { position }),
  ];
}

export function predicateToInteger(func: MachineFunction, dest: Reg, predicate: Reg): MachineOp {
  return newOp(wholeForm(func, 'sel'), [dest], [predicate, imm(1), imm(0)]);
}

export function integerToPredicate(func: MachineFunction, dest: Reg, source: Reg): MachineOp {
  return newOp(wholeForm(func, 'sne'), [dest, register(func, 'predicate', 0)], [source, imm(0)]);
}

export function instructionSet(architecture: Architecture): InstructionSet {
  const { machine, rowOf } = architecture;
  const slot = [{ resource: machine.resources.length, cycle: 0 }];

  /** Nothing reads a result in the cycle that makes it. */
  function flowLatency(producer: MachineOp, consumer: MachineOp, reg: Reg, described: number): number {
    const { ownSources } = rowOf(consumer);
    const isPassedOn =
      ownSources !== undefined && reg !== consumer.guard && !consumer.srcs.slice(0, ownSources).includes(reg);
    return isPassedOn || rowOf(producer).effect === 'check' ? 0 : Math.max(1, described);
  }

  return {
    describe: rowOf,
    flowLatency,
    incrementClass: classOn(machine, 'increment').name,
    registerLimits: usableRegisters(architecture),
    fitsOneCycle: ({ ops }) => ops.length <= MAX_GROUP,
    encodingResources: [{ name: 'operations in one instruction', count: MAX_GROUP }],
    encodingUses: () => slot,
    discardedPredicate: (func) => register(func, 'predicate', 0),
    stepOf,
    incrementing: ({ opcode }) => `${opcode}+`,
    withoutIncrement,
    predicateToInteger: (func, dest, predicate) => [predicateToInteger(func, dest, predicate)],
    integerToPredicate,
  };
}

const SPECULATIVE_SUFFIX = { control: '.s', data: '.a', both: '.sa' } as const;
/** A link of a speculated chain has a result, and up to two sources from outside the chain. */
const REGISTERS_PER_LINK = 3;

export function speculationSupport(architecture: Architecture): SpeculationSupport {
  const { machine, rowOf } = architecture;
  const { int, float } = usableRegisters(architecture);
  return {
    // A check holds all the operands of its recovery code at once.
    longestChain: Math.max(1, Math.floor((Math.min(int, float) - 1) / REGISTERS_PER_LINK)),
    speculativeLoad(load, kind) {
      const { increments, deferring, advanced } = rowOf(load);
      const isMissing = isWide(load) || (kind !== 'data' && !machine.features.has('speculation'));
      return increments || deferring || advanced || isMissing ? undefined : load.opcode + SPECULATIVE_SUFFIX[kind];
    },
    check: (_, kind) => (kind === 'data' ? 'chk.a' : 'chk.s'),
    checkLoad: ({ opcode }) => `${opcode}.c`,
    silent: ({ opcode }) => (/^(f?ld\du?|(div|mod)u?(\.w)?)$/.test(opcode) ? `${opcode}.silent` : undefined),
  };
}

export function rotationSupport(architecture: Architecture): RotationSupport {
  const { roles } = architecture;
  const constant = (func: MachineFunction, number: number): Reg => register(func, 'predicate', number);
  return {
    first: perFile((file) => roles[file].rotating[0]),
    // The branch overwrites the predicate that comes round.
    available: perFile((file) => roles[file].rotating.length - (file === 'predicate' ? 1 : 0)),
    staticAvailable: (file) => standing(architecture, file),
    setPredicate: (func, dest) => newOp('seq', [dest, constant(func, 0)], [register(func, 'int', 0), imm(0)]),
    enter(func, epilogueCount) {
      return [newOp('setec', rotatingPredicates(func, architecture.machine, roles), [imm(epilogueCount)])];
    },
    branch: (_, kernel, guard) => newOp(guard ? 'brwtop' : 'brtop', [], [], { targets: [kernel], guard }),
  };
}

const COUNTER_TESTS = { negative: ['slt', 0], 'not-negative': ['sge', 0], 'not-minus-one': ['sne', -1] } as const;

export const COUNTERS: CounterSupport = {
  add: (_, dest, source, amount) => [newOp(isShort(imm(amount)) ? 'add' : 'lea', [dest], [source, imm(amount)])],
  branchIf(func, value, test, target) {
    const [opcode, bound] = COUNTER_TESTS[test];
    const guard = newReg(func, 'pred');
    return [newOp(opcode, [guard, register(func, 'predicate', 0)], [value, imm(bound)]), jumpOp(target, guard)];
  },
};
