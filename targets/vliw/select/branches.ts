/** The ends of blocks. The layout is final, so each branch is turned to fall through where it can. */
import type { Op, SymbolAddress } from '../../../src/lcode/ir.js';
import { orientBranch } from '../../../src/mcode/layout.js';
import type { MachineBlock } from '../../../src/mcode/mcode.js';
import type { Surroundings } from '../../../src/mcode/selection.js';
import { targetsOf } from '../../../src/opt/edit-cfg.js';
import { imm } from '../immediates.js';
import { compare, pairOf } from './predicates.js';
import type { Selector } from './selector.js';

export function selectBranch(s: Selector, op: Op, { block, next, machineBlock }: Surroundings): void {
  const { ifTrue, ifFalse } = pairOf(s, op.srcs[0]);
  const { inverts, taken, other, probability } = orientBranch(op, block, next);
  s.push('jump', [], [], { guard: inverts ? ifFalse : ifTrue, targets: [machineBlock(taken)], probability });
  s.push('jump', [], [], { targets: [machineBlock(other)] });
}

export function selectCountedBranch(s: Selector, op: Op, { machineBlock, counter }: Surroundings): void {
  const [again, exit] = targetsOf(op).map(machineBlock);
  const details = { targets: [again], probability: op.probability ?? 0.9 };
  if (counter) s.push('loop', [counter], [counter], details);
  else s.push('brloop', [], [], details);
  s.push('jump', [], [], { targets: [exit] });
}

/** The optimiser has left only dense switches. A value outside the table takes its last entry, the default. */
export function selectSwitch(s: Selector, op: Op, { block, machineBlock }: Surroundings): void {
  const { word, wordBytes } = s.architecture;
  const [fallback, ...arms] = targetsOf(op).map(machineBlock);
  const {
    cases = [],
    srcs: [value],
  } = op;
  if (cases.length === 0) {
    s.push('jump', [], [], { targets: [fallback] });
    return;
  }
  const [least] = cases.toSorted((a, b) => Number(a - b));
  const entries: MachineBlock[] = [];
  for (const [index, one] of cases.entries()) entries[Number(one - least)] = arms[index];
  const table: SymbolAddress = {
    kind: 'symbol',
    type: word,
    name: `.L${s.func.name}.table${block.id}`,
    offset: 0n,
    isFunction: false,
  };
  const index = s.plus(s.reg(value), -least);
  const count = s.regOrShort(imm(entries.length));
  const clamped = s.int('sel', [compare(s, 'sltu', [index, count]).ifTrue, index, count]);
  const base = s.int('add', [s.reg(table), s.int('shl', [clamped, imm(Math.log2(wordBytes))])]);
  const targets = [...Array.from(entries, (entry) => entry ?? fallback), fallback];
  s.push('jmpr', [], [s.load(word, wordBytes, { base, displacement: imm(0) }), table], { targets });
}
