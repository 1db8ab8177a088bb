/**
 * In a search such as `if (x[i] < x[best]) best = i`, carries `x[best]` in a register beside `best`, which takes
 * the load out of the recurrence.
 */
import type { Loop } from '../../analysis/loops.js';
import { type Access, accessesIn, isPlain } from '../../analysis/memory/access.js';
import type { Memory } from '../../analysis/memory/memory.js';
import { recurrenceOf } from '../../analysis/structure.js';
import {
  atomsOf,
  constantDifference,
  isInvariant,
  linearIn,
  plus,
  times,
  variesIn,
} from '../../analysis/symbolic/polynomial.js';
import { isSilent } from '../../analysis/symbolic/trip-count.js';
import { newOp, newReg } from '../../lcode/builder.js';
import type { Op, Operand } from '../../lcode/ir.js';
import type { Opcode } from '../../lcode/opcodes.js';
import { turnIntoCopy } from '../memory/forwarding.js';
import { Expander } from './expand.js';
import { clobberTest, movedOutOf } from './invariants.js';
import { addRemark, preheader } from './shape.js';

/** The address of a load for each value of the one phi that it depends on. */
function indexing(memory: Memory, load: Access, loop: Loop) {
  const address = memory.modular(load.address);
  const [atom, another] = atomsOf(address).filter((each) => variesIn(each, loop));
  const phi = atom?.kind === 'value' && !another ? memory.definitionOf(atom.operand)?.op : undefined;
  const [recurrence, line] = [phi && recurrenceOf(phi, loop), phi && linearIn(address, atom)];
  if (!phi || !recurrence || !line || !isInvariant(line.slope, loop)) return undefined;
  const indexValue = (index: Operand) =>
    index.type === memory.pointer ? memory.modular(index) : memory.valueIn(index, true);
  return {
    index: phi.dests[0],
    ...recurrence,
    addressFor: (index: Operand) => plus(line.rest, times(line.slope, indexValue(index))),
  };
}

function carry(
  memory: Memory,
  expander: Expander,
  loop: Loop,
  load: Access,
  loads: readonly Access[],
): Operand | undefined {
  const found = indexing(memory, load, loop);
  const choice = found && memory.definitionOf(found.next);
  if (!found || choice?.op.opcode !== 'select' || choice.block !== loop.header) return undefined;
  const { type } = load.op.dests[0];
  const element = newReg(memory.func, type);
  const elementAt = (index: Operand): Operand | undefined => {
    if (index === found.index) return element;
    const isThere = (other: Access) =>
      other.size === load.size &&
      other.op.dests[0].type === type &&
      constantDifference(memory.modular(other.address), found.addressFor(index)) === 0n;
    return loads.find(isThere)?.op.dests[0];
  };
  const [test, ...indexes] = choice.op.srcs;
  const [ifTrue, ifFalse] = indexes.map(elementAt);
  if (!ifTrue || !ifFalse) return undefined;

  const entry = { block: preheader(memory, loop) };
  const first = newReg(memory.func, type);
  const details = { memory: movedOutOf(loop)(load.memory), position: load.op.position };
  const address = expander.expand(found.addressFor(found.initial), memory.pointer, entry);
  expander.opsAt(entry).push(newOp<Opcode>('load', [first], [address], details));
  expander.addPhi(loop, element, first, expander.emit('select', type, [test, ifTrue, ifFalse], { block: loop.header }));
  return element;
}

export function carryChosenElements(memory: Memory): boolean {
  const expander = new Expander(memory);
  const copies = new Map<Op, Operand>();
  for (const loop of memory.forest.loops.filter((each) => each.blocks.size === 1 && isSilent(each))) {
    const loads = accessesIn(loop).filter(({ op, writes }) => isPlain(op) && !writes && !op.guard);
    const isClobbered = clobberTest(memory, loop);
    for (const load of loads.filter((each) => indexing(memory, each, loop) && !isClobbered(each))) {
      const element = carry(memory, expander, loop, load, loads);
      if (!element) continue;
      copies.set(load.op, element);
      addRemark(loop, 'keeps the chosen element in a register');
    }
  }
  expander.finish();
  for (const [op, value] of copies) turnIntoCopy(op, value);
  return copies.size > 0;
}
