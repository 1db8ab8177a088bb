/** The ends of blocks. The layout is final, so each branch is turned to fall through where it can. */
import type { Op, SymbolAddress } from '../../../src/lcode/ir.js';
import { orientBranch } from '../../../src/mcode/layout.js';
import type { MachineBlock } from '../../../src/mcode/mcode.js';
import type { Surroundings } from '../../../src/mcode/selection.js';
import { targetsOf } from '../../../src/opt/edit-cfg.js';
import { imm } from '../immediates.js';
import { special } from '../registers.js';
import { pairOf } from './predicates.js';
import type { Selector } from './selector.js';

export function selectBranch(s: Selector, op: Op, { block, next, machineBlock }: Surroundings): void {
  const { ifTrue, ifFalse } = pairOf(s, op.srcs[0]);
  const { inverts, taken, other, probability } = orientBranch(op, block, next);
  s.push('jump', [], [], { guard: inverts ? ifFalse : ifTrue, targets: [machineBlock(taken)], probability });
  s.push('jump', [], [], { targets: [machineBlock(other)] });
}

export function selectCountedBranch(s: Selector, op: Op, { machineBlock, counter }: Surroundings): void {
  const [again, exit] = targetsOf(op).map(machineBlock);
  const count = counter ?? special(s.func, 'ar.lc');
  s.push(counter ? 'loop' : 'br.cloop', [count], [count], {
    targets: [again],
    probability: op.probability ?? 0.9,
  });
  s.push('jump', [], [], { targets: [exit] });
}

/** The optimiser has left only dense switches. */
export function selectSwitch(s: Selector, op: Op, { block, machineBlock }: Surroundings): void {
  const [fallback, ...arms] = targetsOf(op).map(machineBlock);
  const cases = op.cases ?? [];
  if (cases.length > 0) {
    const least = cases.toSorted((a, b) => Number(a - b))[0];
    const targets: MachineBlock[] = [];
    for (const [index, value] of cases.entries()) targets[Number(value - least)] = arms[index];
    const table: SymbolAddress = {
      kind: 'symbol',
      type: 'i64',
      name: `.L${s.func.name}.table${block.id}`,
      offset: 0n,
      isFunction: false,
    };
    const index = s.plus(s.extended(op.srcs[0], true), imm(-least).value);
    const [guard, b6] = [s.newReg('pred'), special(s.func, 'b6')];
    s.push('cmp.ltu', [guard, s.newReg('pred')], [index, s.constant(targets.length)]);
    const entry = s.load('i64', 8, s.int('shladd', [index, imm(3), s.reg(table)]), { guard });
    s.push('mov.to', [b6], [entry], { guard });
    s.push('br.table', [], [b6, table], {
      guard,
      targets: Array.from(targets, (target) => target ?? fallback),
      probability: 0.9,
    });
  }
  s.push('jump', [], [], { targets: [fallback] });
}
