/** Does the first few iterations as scalars, until a store is aligned. */
import { terminatorOf } from '../../analysis/cfg.js';
import { recurrenceOf } from '../../analysis/structure.js';
import { negate } from '../../analysis/symbolic/polynomial.js';
import { cloneOp, intConstant, newBlock, newOp, newReg } from '../../lcode/builder.js';
import type { Block, Op, Operand, Reg } from '../../lcode/ir.js';
import type { Opcode } from '../../lcode/opcodes.js';
import { emit } from '../../opt/edit.js';
import { newJump, phisOf } from '../../opt/edit-cfg.js';
import type { Expander, Place } from '../../opt/loop/expand.js';
import { simpleStep } from '../../opt/loop/repeat-blocks.js';
import { changeSeparations } from '../../opt/loop/separations.js';
import { dropPromise } from '../../opt/memory/restrict-scopes.js';
import { required } from '../../support/diagnostics.js';
import { getOrMake } from '../../support/memo.js';
import { misalignmentOf, sizeOf, startOf } from './alignment.js';
import type { Lockstep } from './lockstep.js';

export interface Peeling {
  readonly store: Op;
  /** For each of the header's phis, the register that is to hold its value after the peeled iterations. */
  readonly resumes: ReadonlyMap<Op, Reg>;
}

export function countPeeled(lockstep: Lockstep, { store }: Peeling, expander: Expander, place: Place): Operand {
  const { memory, lanes } = lockstep;
  const [size, known] = [sizeOf(store), misalignmentOf(lockstep, store)];
  const integer = (value: number) => intConstant(memory.pointer, value);
  if (known !== undefined) return integer(lanes - known / size);
  const back = expander.expand(negate(required(startOf(lockstep, store), 'start')), memory.pointer, place);
  const bytes = expander.emit('lowbits', memory.pointer, [back, integer(size * lanes - 1)], place);
  return expander.emit('shru', memory.pointer, [bytes, integer(Math.log2(size))], place);
}

/** Puts a copy of the loop, for `count` iterations or none, between `before` and the header. Gives the block after it. */
export function peel({ memory, loop, lanes }: Lockstep, { resumes }: Peeling, count: Operand, before: Block): Block {
  const { func, pointer } = memory;
  const { header } = loop;
  const [copy, after] = [newBlock(func, (before.weight * lanes) / 2), newBlock(func, before.weight)];
  const names = new Map<Reg, Reg>();
  for (const { dests } of header.ops) for (const dest of dests) getOrMake(names, dest, () => newReg(func, dest.type));
  const rename = <T extends Operand>(value: T): T | Reg => (value.kind === 'reg' && names.get(value)) || value;
  copy.ops = header.ops.slice(0, -1).map(cloneOp);
  for (const op of copy.ops) {
    [op.dests, op.srcs] = [op.dests.map(rename), op.srcs.map(rename)];
    op.guard &&= rename(op.guard);
    op.targets &&= op.targets.map((from) => (from === header ? copy : from));
    changeSeparations(op, (each) => (each.header === header ? { ...each, header: copy } : each));
    dropPromise(op);
  }
  const branchUnlessZero = (block: Block, value: Operand): void => {
    const test = emit(func, block.ops, 'ne', 'pred', [value, intConstant(pointer, 0)]);
    const { position } = terminatorOf(header);
    block.ops.push(newOp<Opcode>('branch', [], [test], { targets: [copy, after], probability: 0.7, position }));
  };
  const left = newReg(func, pointer);
  const next = emit(func, copy.ops, 'add', pointer, [left, intConstant(pointer, -1)], { noWrap: true });
  copy.ops.unshift(newOp<Opcode>('phi', [left], [count, next], { targets: [before, copy] }));
  branchUnlessZero(copy, next);
  before.ops.pop();
  branchUnlessZero(before, count);

  // Counters are worked out afresh, so that the distances between addresses stay known.
  const steps: Op[] = [];
  for (const phi of phisOf(header)) {
    const { initial, next: handed } = required(recurrenceOf(phi, loop), 'recurrence');
    const dest = required(resumes.get(phi), 'resumed value');
    const step = simpleStep(memory, phi, loop);
    const by = step?.srcs.find((source) => source !== phi.dests[0]);
    if (step && by) {
      const isShort = by.kind === 'int' && BigInt.asIntN(16, by.value) === by.value;
      const times =
        by.type === pointer ? count : emit(func, steps, by.type === 'i32' ? 'trunc' : 'zext', by.type, [count]);
      steps.push(
        newOp(step.opcode, [dest], [initial, emit(func, steps, 'mul', by.type, [times, by])], {
          noWrap: isShort ? step.noWrap : undefined,
        }),
      );
    } else after.ops.push(newOp<Opcode>('phi', [dest], [initial, rename(handed)], { targets: [before, copy] }));
  }
  after.ops.push(...steps, newJump(header));
  Object.assign(copy, { maxTrips: lanes - 1, loopPosition: header.loopPosition });
  copy.remarks = ['the first iterations, until its stores are aligned'];
  func.blocks.push(copy, after);
  return after;
}
