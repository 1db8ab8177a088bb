/**
 * Gives one name to the two sides of each copy, the most frequent copies first, unless they hold different values at
 * some point where both are live. Requires code just out of SSA form, where most registers have one definition.
 */
import type { Reg } from '../lcode/ir.js';
import { countRegisters, isVirtual, type MachineFunction, type MachineOp, renameRegisters } from '../mcode/mcode.js';
import { getOrMake } from '../support/memo.js';
import { countUpTo, forEachLiveSegment } from './live-ranges.js';

export function isSelfCopy(op: MachineOp): boolean {
  return op.opcode === 'copy' && op.dests[0] === op.srcs[0] && !(op.guard && op.dests[0].type === 'pred');
}

/** Disjoint half-open intervals in ascending order, each with the value that it holds. */
class Holdings {
  readonly starts: number[] = [];
  readonly ends: number[] = [];
  readonly values: Reg[] = [];

  conflictsWith({ starts, ends, values }: Holdings): boolean {
    return starts.some((start, index) => {
      for (let at = countUpTo(this.ends, start); this.starts[at] < ends[index]; at++) {
        if (this.values[at] !== values[index]) return true;
      }
      return false;
    });
  }

  /** Whatever it overlaps must hold the same value. */
  add(start: number, end: number, value: Reg): void {
    const first = countUpTo(this.ends, start);
    const count = countUpTo(this.starts, end - 1) - first;
    this.starts.splice(first, count, count > 0 ? Math.min(start, this.starts[first]) : start);
    this.ends.splice(first, count, count > 0 ? Math.max(end, this.ends[first + count - 1]) : end);
    this.values.splice(first, count, value);
  }
}

/** A value is named by the register that first has it. */
function computeHoldings(func: MachineFunction): Map<Reg, Holdings> {
  const { definitions, definedBy } = countRegisters(func);
  const copiedFrom = (op: MachineOp | undefined): Reg | undefined => {
    const source = op?.opcode === 'copy' && !op.guard ? op.srcs[0] : undefined;
    return source && isVirtual(source) && definitions[source.id] === 1 ? source : undefined;
  };
  const originOf = (reg: Reg): Reg => {
    const source = definitions[reg.id] === 1 ? copiedFrom(definedBy[reg.id]) : undefined;
    return source ? originOf(source) : reg;
  };
  const segments: [Reg, number, number, Reg][] = [];
  forEachLiveSegment(func, (reg, start, end, writer) => {
    if (isVirtual(reg)) segments.push([reg, start, end, originOf(copiedFrom(writer) ?? reg)]);
  });
  const holdings = new Map<Reg, Holdings>();
  for (const [reg, start, end, value] of segments.reverse())
    getOrMake(holdings, reg, () => new Holdings()).add(start, end, value);
  return holdings;
}

function copiesByWeight(func: MachineFunction): { dest: Reg; source: Reg; weight: number }[] {
  const copies = [];
  for (const { ops, weight } of func.blocks) {
    for (const op of ops) {
      for (const { opcode, dests, srcs } of op.opcode === 'select' ? (op.inner ?? []) : [op]) {
        if (opcode !== 'copy' || !isVirtual(dests[0]) || !isVirtual(srcs[0])) continue;
        copies.push({ dest: dests[0], source: srcs[0], weight });
      }
    }
  }
  return copies.sort((a, b) => b.weight - a.weight);
}

export function coalesceCopies(func: MachineFunction): void {
  const copies = copiesByWeight(func);
  if (copies.length === 0) return;
  const holdings = computeHoldings(func);
  const mergedInto: (Reg | undefined)[] = new Array(func.nextRegId);
  const find = (reg: Reg): Reg => {
    let root = reg;
    for (let next = mergedInto[root.id]; next; next = mergedInto[root.id]) root = next;
    if (root !== reg) mergedInto[reg.id] = root;
    return root;
  };
  for (const { dest, source } of copies) {
    const [small, large] = [find(dest), find(source)]
      .map((reg) => ({ reg, held: getOrMake(holdings, reg, () => new Holdings()) }))
      .sort((a, b) => a.held.starts.length - b.held.starts.length);
    if (small.reg === large.reg || large.held.conflictsWith(small.held)) continue;
    for (const [index, start] of small.held.starts.entries())
      large.held.add(start, small.held.ends[index], small.held.values[index]);
    mergedInto[small.reg.id] = large.reg;
  }
  for (const block of func.blocks) {
    for (const op of block.ops) renameRegisters(op, find);
    block.ops = block.ops.filter((op) => !isSelfCopy(op));
  }
}
