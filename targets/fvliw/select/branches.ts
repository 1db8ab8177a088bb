/** The ends of blocks. A branch compares two registers for equality, inequality or signed ≤. */
import type { Block, Op, Operand, Reg } from '../../../src/lcode/ir.js';
import type { Opcode } from '../../../src/lcode/opcodes.js';
import { orientBranch } from '../../../src/mcode/layout.js';
import type { MachineBlock } from '../../../src/mcode/mcode.js';
import { targetsOf } from '../../../src/opt/edit-cfg.js';
import { BASE } from '../architecture.js';
import { conditionalJump } from '../instruction-set.js';
import type { Condition } from '../registers.js';
import { GREATEST, LEAST, signOf } from './conditions.js';
import { imm, type Selector, symbolAt } from './selector.js';
import { shiftRight } from './shifts.js';

export interface Surroundings {
  readonly block: Block;
  readonly next?: Block;
  /** The register that counts the loop which ends here. */
  readonly counter?: Reg;
  readonly machineBlock: (block: Block) => MachineBlock;
}

interface Test {
  readonly condition: Condition;
  readonly compared: [Reg, Reg];
  /** Whether it tests the opposite of what was asked, for want of a branch on <. */
  readonly isOpposite?: boolean;
}

const OPPOSITES: Readonly<Partial<Record<Opcode, Opcode>>> = {
  ...{ eq: 'ne', ne: 'eq' },
  ...{ lt: 'le', le: 'lt', ltu: 'leu', leu: 'ltu' },
};

/** Adding 2^31 to both sides turns the unsigned order into the signed one. */
function comparison(s: Selector, opcode: Opcode, a: Operand, b: Operand): Test {
  if (opcode === 'eq' || opcode === 'ne') return { condition: opcode, compared: [s.reg(a), s.reg(b)] };
  const isBiased = (opcode === 'ltu' || opcode === 'leu') && !(s.isNonNegative(a) && s.isNonNegative(b));
  const bias = isBiased ? LEAST : 0;
  const side = (operand: Operand, change = 0): Reg =>
    operand.kind === 'int' ? s.constant(Number(operand.value) + bias + change) : s.plus(s.reg(operand), bias + change);
  if (opcode === 'le' || opcode === 'leu') return { condition: 'le', compared: [side(a), side(b)] };

  const [x, y] = [s.rangeOf(a), s.rangeOf(b)];
  const mayRaise = isBiased ? x.min >= 0 || x.max < -1 : x.max < GREATEST;
  const mayLower = isBiased ? y.min > 0 || y.max < 0 : y.min > LEAST;
  if (mayLower && !(mayRaise && a.kind === 'int')) return { condition: 'le', compared: [side(a), side(b, -1)] };
  if (mayRaise) return { condition: 'le', compared: [side(a, 1), side(b)] };
  return { condition: 'le', compared: [side(b), side(a)], isOpposite: true };
}

function testOf(s: Selector, predicate: Operand, inverts: boolean): Test {
  const { opcode = 'phi', srcs: [a, b] = [] } = s.definitionOf(predicate) ?? {};
  const opposite = OPPOSITES[opcode];
  if (opposite) return inverts ? comparison(s, opposite, b, a) : comparison(s, opcode, a, b);
  if (opcode === 'xor' && b.kind === 'int') return testOf(s, a, inverts !== (b.value !== 0n));
  const { reg, isInverted } = signOf(s, predicate);
  return { condition: 'le', compared: isInverted === inverts ? [reg, s.constant(-1)] : [s.constant(0), reg] };
}

export function selectBranch(s: Selector, op: Op, { block, next, machineBlock }: Surroundings): void {
  const { inverts, taken, other, probability } = orientBranch(op, block, next);
  const { condition, compared, isOpposite } = testOf(s, op.srcs[0], inverts);
  const jump = conditionalJump(s.func, condition, compared, machineBlock(isOpposite ? other : taken));
  s.ops.push({ ...jump, position: op.position, probability: isOpposite ? 1 - probability : probability });
  s.push('jump', [], [], { targets: [machineBlock(isOpposite ? taken : other)] });
}

export function selectCountedBranch(s: Selector, op: Op, counter: Reg, { machineBlock }: Surroundings): void {
  const [again, exit] = targetsOf(op).map(machineBlock);
  s.push('loop', [counter], [counter], { targets: [again], probability: op.probability ?? 0.9 });
  s.push('jump', [], [], { targets: [exit] });
}

/** The processor adds the base register to the target of an absolute jump or call. */
export function relativeToBase(s: Selector, wordAddress: Reg): Reg {
  return s.make('sub', [wordAddress, s.machineReg(BASE)]);
}

/** The optimiser has left only dense switches. An index out of range becomes -1, where the table has the default. */
export function selectSwitch(s: Selector, op: Op, { block, machineBlock }: Surroundings): void {
  const [fallback, ...arms] = targetsOf(op).map(machineBlock);
  const cases = op.cases ?? [];
  const [least = 0n] = cases.toSorted((a, b) => Number(a - b));
  const entries: MachineBlock[] = [];
  for (const [index, value] of cases.entries()) entries[Number(value - least)] = arms[index];
  const index = s.plus(s.reg(op.srcs[0]), -least);
  const isOutside = shiftRight(s, s.make('or', [index, s.make('subi', [index, imm(entries.length - 1)])]), 31);
  const table = `.L${s.func.name}.table${block.id}`;
  const target = s.lookUp(table, s.make('or', [index, isOutside]), 1);
  s.push('jump.table', [], [relativeToBase(s, target), symbolAt(table)], {
    targets: [fallback, ...Array.from(entries, (entry) => entry ?? fallback)],
  });
}
