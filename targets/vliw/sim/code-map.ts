/** The linked program's instructions in order of address, each checked against the machine. */
import type { Machine } from '../../../src/machine/machine.js';
import type { Image } from '../../../src/sim/assembly/linker.js';
import { errorAt } from '../../../src/sim/assembly/scanner.js';
import { classOn } from '../operation-classes.js';
import { type NamedFiles, namedFiles, wordBits } from '../register-files.js';
import { INSTRUCTION_BYTES, type VliwInstruction } from './context.js';
import { effectsOf, isRegister, nameOf } from './instruction.js';
import { checkExchanges, missingCopy } from './organisation.js';
import type { VliwObject } from './reader.js';
import { FILE_NAMES } from './registers.js';

export interface Placed {
  readonly instruction: VliwInstruction;
  readonly object: VliwObject;
  readonly point: number;
}

/** What the instruction needs and the machine has not. */
function missing(machine: Machine, files: NamedFiles, instruction: VliwInstruction): string | undefined {
  const { form, guard, unit, operands } = instruction;
  const needs = [...(form.needs ?? [])];
  if (guard && !form.leaves) needs.push('predication');
  if (form.shape.endsWith('m+') && effectsOf(instruction).stepped) needs.push('post-increment');
  const feature = needs.find((one) => !machine.features.has(one));
  if (feature) return `the feature '${feature}'`;
  if (form.isLong && wordBits(machine) < 64) return '64-bit registers';
  if (form.rotates && files.predicate.rotating === 0) return 'rotating predicates';
  if (unit !== undefined && form.className && unit >= classOn(machine, form.className).alternatives.length) {
    return `a unit ${unit + 1} for '${classOn(machine, form.className).name}'`;
  }
  const named = [guard, ...operands.map((operand) => (operand.kind === 'memory' ? operand.base : operand))];
  for (const operand of named) {
    if (!operand || !isRegister(operand)) continue;
    const { count, absent } = files[FILE_NAMES[operand.kind]];
    if (operand.number >= count || absent.includes(operand.number)) return `the register ${nameOf(operand)}`;
  }
  return missingCopy(machine, instruction);
}

export class CodeMap {
  readonly placed: (Placed | undefined)[];
  private readonly labelled = new Set<number>();

  constructor(
    image: Image,
    objects: readonly VliwObject[],
    machine: Machine,
    private readonly origin: number,
  ) {
    const files = namedFiles(machine);
    this.placed = new Array(this.pointAt(image.codeEnd + INSTRUCTION_BYTES - 1));
    for (const object of objects) {
      for (const [section, instructions] of object.instructions) {
        const first = this.pointAt(image.offsetOf(section));
        for (const [index, instruction] of instructions.entries()) {
          if (!instruction) continue;
          const lack = missing(machine, files, instruction);
          if (lack) throw errorAt(instruction.mark, `this needs ${lack}, which machine '${machine.name}' lacks`);
          this.placed[first + index] = { instruction, object, point: first + index };
        }
      }
      for (const name of [...object.references.keys(), ...object.defines]) {
        const label = object.definitions.get(name);
        if (label?.kind === 'label' && label.section.kind === 'code')
          this.labelled.add(this.pointAt(image.offsetOf(label.section) + label.offset));
      }
    }
    for (const placed of machine.clusters ? this.placed : []) {
      if (!placed || placed.instruction.isParallel) continue;
      checkExchanges(
        machine,
        this.cycleAt(placed.point).map(({ instruction }) => instruction),
      );
    }
  }

  pointAt(offset: number): number {
    return Math.floor((offset - this.origin) / INSTRUCTION_BYTES);
  }

  /** Whether a branch may come here. */
  isLabelled(point: number): boolean {
    return this.labelled.has(point);
  }

  /** The operations that issue together from a point; none where there is no code. */
  cycleAt(start: number): Placed[] {
    const cycle: Placed[] = [];
    for (
      let one = this.placed[start];
      one && (cycle.length === 0 || one.instruction.isParallel);
      one = this.placed[one.point + 1]
    ) {
      cycle.push(one);
    }
    return cycle;
  }
}
