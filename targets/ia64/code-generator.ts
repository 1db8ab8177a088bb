import type { Machine } from '../../src/machine/machine.js';
import type { CodeGenerator } from '../../src/mcode/code-generator.js';
import { required } from '../../src/support/diagnostics.js';
import { Bundler } from './bundler.js';
import { emitFunction } from './emit.js';
import { emitModule } from './emit-module.js';
import { registerModel } from './frame.js';
import {
  IA64_COUNTERS,
  IA64_KERNEL_REGISTERS,
  IA64_SPECULATION,
  ia64InstructionSet,
  ia64Rotation,
} from './instruction-set.js';
import { splitMisplacedPairs } from './paired-loads.js';
import { finishFrame, type UnwindNotes } from './prologue.js';
import { selectFunction } from './select/select.js';

export function ia64CodeGenerator(machine: Machine): CodeGenerator {
  const bundler = new Bundler(machine);
  const rotates = machine.features.has('rotation');
  return {
    isa: ia64InstructionSet(machine, bundler),
    speculation: IA64_SPECULATION,
    rotation: rotates ? ia64Rotation(machine) : undefined,
    counters: IA64_COUNTERS,
    kernelRegisters: IA64_KERNEL_REGISTERS,
    select(source, module, options) {
      const { func, frame } = selectFunction(source, module, options, rotates);
      let notes: UnwindNotes | undefined;
      return {
        func,
        registerModel: () => registerModel(func, frame),
        finishFrame() {
          splitMisplacedPairs(func);
          notes = finishFrame(func, frame);
        },
        emit: (files) => emitFunction(func, bundler, required(notes, 'frame'), files),
      };
    },
    emitModule,
  };
}
