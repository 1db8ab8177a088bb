import { isExposed, type Machine } from '../../src/machine/machine.js';
import type { CodeGenerator } from '../../src/mcode/code-generator.js';
import { required } from '../../src/support/diagnostics.js';
import { architectureOf } from './architecture.js';
import { emitFunction, emitModule } from './emit.js';
import { canResume, padForExposedPipeline } from './exposed.js';
import { holdStagePredicates, registerModel, slotBase } from './frame.js';
import { COUNTERS, instructionSet, rotationSupport, speculationSupport, usableRegisters } from './instruction-set.js';
import { keepsTags } from './instructions.js';
import { widenMoves } from './lanes.js';
import { bufferSupport, layOutForBuffers } from './loop-buffer.js';
import { memoryOperandSupport } from './memory-operands.js';
import { type Displacements, finishFrame } from './prologue.js';
import { selectFunction } from './select/select.js';

export function vliwCodeGenerator(described: Machine): CodeGenerator {
  const architecture = architectureOf(described);
  const { machine } = architecture;
  const isa = instructionSet(architecture);
  return {
    isa,
    wholeMachine: machine.clusters && machine,
    speculation: canResume(machine) ? speculationSupport(architecture) : undefined,
    rotation: architecture.rotates ? rotationSupport(architecture) : undefined,
    loopBuffer: machine.loopBuffer && bufferSupport(machine.loopBuffer),
    memoryOperands: machine.features.has('memory-operands') ? memoryOperandSupport(keepsTags(machine)) : undefined,
    counters: COUNTERS,
    kernelRegisters: usableRegisters(architecture),
    select(source) {
      const { func, frame } = selectFunction(source, architecture);
      let displacements: Displacements | undefined;
      return {
        func,
        frameBase: (cluster) => slotBase(func, frame, cluster),
        registerModel() {
          // A spill keeps a deferred fault, so speculative values need no register of their own.
          func.unspillable.clear();
          holdStagePredicates(func, architecture);
          return registerModel(func, frame);
        },
        finishFrame() {
          displacements = finishFrame(func, frame);
          widenMoves(func);
        },
        emit(files) {
          const schedules = isExposed(machine)
            ? padForExposedPipeline(func, { machine, isa }, architecture)
            : func.schedules;
          return emitFunction(
            func,
            architecture,
            { schedules: layOutForBuffers(func, schedules), displacements: required(displacements, 'frame') },
            files,
          );
        },
      };
    },
    emitModule: (module, functions, files) => emitModule(architecture, module, functions, files),
  };
}
